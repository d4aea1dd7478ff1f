"""CSV, GeoJSON and JSON."""

import csv
import json
import re
from typing import Any

import numpy as np
import pandas as pd

from lds.result import Result

FORMULA = re.compile(r"(?!-[0-9]+(\.[0-9]+)?\Z)'*[=+\-@\t\r]")
NEEDS_QUOTES = re.compile(r"\A[#%/]|[;\t|\r]")
"""Unquoted, these would read back as a comment, or split in a semicolon spreadsheet."""


def guarded(text: str) -> str:
    """What a spreadsheet would run gets an apostrophe, which the readers take off again."""
    return "'" + text if FORMULA.match(text) else text


def to_csv(table: pd.DataFrame) -> str:
    table, quote_all = table.copy(), False
    for name, column in table.items():
        if not pd.api.types.is_numeric_dtype(column):
            codes, distinct = pd.factorize(column)
            texts = [guarded(str(value)) for value in distinct]
            table[name] = np.array([*texts, ""], object)[codes]
            quote_all |= any(map(NEEDS_QUOTES.search, texts))
    quoting: Any = csv.QUOTE_NONNUMERIC if quote_all else csv.QUOTE_MINIMAL
    return table.to_csv(index=False, lineterminator="\n", quoting=quoting)


def to_json(value: Any) -> str:
    return json.dumps(value, indent=2, allow_nan=False) + "\n"


def edges_csv(result: Result) -> str:
    network = result.network
    source, target = (
        pd.Categorical.from_codes(end, network.ids) for end in (network.tails, network.heads)
    )
    return to_csv(pd.DataFrame({"source": source, "target": target, "weight": network.weights}))


def _nodes(result: Result) -> pd.DataFrame:
    table = result.node_table.astype({"case": np.int8, "vaccinated": np.int8})
    return table.round({"lat": 6, "lng": 6})


def nodes_csv(result: Result) -> str:
    return to_csv(_nodes(result))


def plan_csv(result: Result) -> str:
    """The vaccinated nodes."""
    table = _nodes(result)[result.plan.vaccinated].drop(columns=["case", "vaccinated"])
    return to_csv(table.assign(doses=result.people_per_node))


def counties_csv(result: Result) -> str:
    """In people. Where there are no counties, towns or groups stand in."""
    table = result.totals_by("county") if result.counties is None else result.counties
    return to_csv(table.round(4))


def nodes_geojson(result: Result) -> str:
    nodes = result.nodes.drop(columns=["lat", "lng"])
    return nodes.set_geometry(nodes.set_precision(1e-6)).to_json(drop_id=True) + "\n"
