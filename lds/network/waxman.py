"""Links drawn exactly from the Waxman law, P(link) = α·exp(−distance / range).

The points go into a k-d tree. For two of its boxes, the gap between them bounds the chance of
every pair across them. Geometric skips visit only the pairs that pass that bound, and a second
draw thins those to the true chance. Boxes are split until the bound is tight or next to nothing
passes it, so the work follows nodes + links.
"""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial.distance import cdist

from lds.arrays import Counts, Floats, Nodes, kernel

LEAF_POINTS = 12
TIGHT_WIDTH = 0.5
"""A box this many ranges across is not split: its bound wastes few draws."""
FEW_CANDIDATES = 4
EXACT_SUM_NODES = 3_000
TRIAL_LINKS = 200_000


class BoxTree(NamedTuple):
    order: Counts
    """The points, so ordered that each box holds a run of them."""
    runs: Counts
    """For each box: its first point, one past its last, and its first child or 0."""
    corners: Floats
    """For each box: its lowest x and y, then its highest."""


def _box_tree(points: Floats) -> BoxTree:
    order = np.arange(len(points))
    runs, corners = [[0, len(points), 0]], []
    for run in runs:
        first, last, _ = run
        inside = points[order[first:last]].T.copy()
        low, high = inside.min(axis=1), inside.max(axis=1)
        corners.append((*low, *high))
        if last - first > LEAF_POINTS and np.hypot(*(high - low)) > TIGHT_WIDTH:
            along = np.argsort(inside[(high - low).argmax()], kind="stable")
            order[first:last] = order[first:last][along]
            middle = (first + last) // 2
            run[2] = len(runs)
            runs += [[first, middle, 0], [middle, last, 0]]
    return BoxTree(order, np.array(runs), np.array(corners))


@kernel
def _draw(
    points: Floats, runs: Counts, corners: Floats, alpha: float, rng: np.random.Generator
) -> Nodes:
    """Links between points in tree order, with distances counted in ranges."""
    ends = [np.int32(0)][:0]
    pending = [(0, 0)]
    while pending:
        a, b = pending.pop()
        gap_x = max(0.0, corners[a, 0] - corners[b, 2], corners[b, 0] - corners[a, 2])
        gap_y = max(0.0, corners[a, 1] - corners[b, 3], corners[b, 1] - corners[a, 3])
        gap = np.hypot(gap_x, gap_y)
        bound = alpha * np.exp(-gap)
        columns = runs[b, 1] - runs[b, 0]
        pairs = (runs[a, 1] - runs[a, 0]) * columns
        child_a, child_b = runs[a, 2], runs[b, 2]
        if pairs * bound > FEW_CANDIDATES and (child_a or child_b):
            width_a = max(corners[a, 2] - corners[a, 0], corners[a, 3] - corners[a, 1])
            width_b = max(corners[b, 2] - corners[b, 0], corners[b, 3] - corners[b, 1])
            if a == b:
                pending.append((child_a, child_a))
                pending.append((child_a, child_a + 1))
                pending.append((child_a + 1, child_a + 1))
            elif child_a and (width_a >= width_b or not child_b):
                pending.append((child_a, b))
                pending.append((child_a + 1, b))
            else:
                pending.append((a, child_b))
                pending.append((a, child_b + 1))
            continue
        rate = -np.log1p(-bound)
        pair = -1
        while bound > 0:
            skip = -np.log1p(-rng.random()) / rate
            if skip >= pairs - pair - 1:
                break
            pair += int(skip) + 1
            u, v = runs[a, 0] + pair // columns, runs[b, 0] + pair % columns
            if a == b and u >= v:
                continue
            distance = np.hypot(points[u, 0] - points[v, 0], points[u, 1] - points[v, 1])
            if rng.random() < np.exp(gap - distance):
                ends.append(np.int32(u))
                ends.append(np.int32(v))
    return np.array(ends).reshape(-1, 2)


class Waxman:
    """The Waxman law over some points. `reach` is the range, in the points' units."""

    def __init__(self, points: Floats, reach: float) -> None:
        self._tree = _box_tree(points / reach)
        self._points = points[self._tree.order] / reach

    def draw(self, alpha: float, rng: np.random.Generator) -> Nodes:
        """A row for each link, holding its two nodes."""
        ends = _draw(self._points, self._tree.runs, self._tree.corners, float(alpha), rng)
        return self._tree.order.astype(np.int32)[ends]

    def links_at_full_strength(self) -> float:
        """The links expected at α = 1: exact for a few thousand nodes, else within about 0.5%."""
        points, size = self._points, len(self._points)
        if size <= EXACT_SUM_NODES:
            strips = (points[first : first + 64] for first in range(0, size, 64))
            return (sum(np.exp(-cdist(strip, points)).sum() for strip in strips) - size) / 2
        # A fixed stream makes this a function of the points alone.
        rng = np.random.default_rng(0)
        alpha = 4 * TRIAL_LINKS / size**2
        while (links := len(self.draw(alpha, rng))) < TRIAL_LINKS and alpha < 1:
            alpha = min(1.0, alpha * 2 * TRIAL_LINKS / max(links, 100))
        return links / alpha


def diameter(points: Floats) -> float:
    """The largest distance between two of the points."""
    if len(points) < 2:
        return 0.0
    hull = shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(points)))
    return float(max(np.hypot(*(hull - corner).T).max() for corner in hull))
