"""Arc weights for the two spread models."""

from dataclasses import replace
from typing import Literal

import numpy as np

from lds.arrays import Floats
from lds.errors import InputError
from lds.network.graph import Network

Model = Literal["ic", "lt"]

# Weights printed to a few decimals can sum to a hair over 1 without meaning to.
ROUNDING_SLACK = 1e-4


def incoming_weight(network: Network) -> Floats:
    return np.bincount(network.heads, network.weights, minlength=network.size).astype(float)


def with_random_weights(
    network: Network, *, model: Model, transmission: float, rng: np.random.Generator
) -> Network:
    """Uniform weights: up to `transmission` (ic), or summing to it at each node (lt)."""
    drawn = replace(network, weights=1 - rng.random(network.arcs))
    total = incoming_weight(drawn)[network.heads] if model == "lt" else 1
    return replace(network, weights=transmission * drawn.weights / total)


def fit_for_thresholds(network: Network, *, rescale: bool) -> Network:
    """Under lt a node's incoming weights are shares of one chance, so they sum to at most 1."""
    totals = incoming_weight(network)
    over = totals > 1 + ROUNDING_SLACK
    if not over.any():
        return network
    if not rescale:
        node = int(totals.argmax())
        raise InputError(
            f"Under the lt model a node's incoming weights may sum to at most 1, but those of "
            f"{network.label(node)!r} sum to {totals[node]:.5g} (nodes above 1: {over.sum():,}). "
            "Rescale the weights (--rescale-weights), or use the ic model."
        )
    notice = f"Incoming weights were rescaled to sum to 1 at {over.sum():,} nodes."
    weights = network.weights / np.where(over, totals, 1)[network.heads]
    return replace(network, weights=weights, notices=(*network.notices, notice))
