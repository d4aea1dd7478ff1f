"""CSV, GeoJSON and JSON."""

import csv
import json
from typing import Any

import numpy as np
import pandas as pd

from lds.result import Result

FORMULA = r"^('*[=+\-@\t\r])"
PLAIN_NUMBER = r"-[0-9]+(?:\.[0-9]+)?"


def to_csv(table: pd.DataFrame, *, header: bool = True) -> str:
    """Text that a spreadsheet would run gets an apostrophe, which the readers take off again."""
    table, quoting = table.copy(), csv.QUOTE_MINIMAL
    for name, column in table.items():
        if pd.api.types.is_numeric_dtype(column):
            continue
        codes, distinct = pd.factorize(column)
        text = pd.Series([*map(str, distinct), ""], dtype="str")
        guarded = text.str.replace(FORMULA, r"'\1", regex=True)
        table[name] = guarded.mask(text.str.fullmatch(PLAIN_NUMBER), text).to_numpy()[codes]
        # Unquoted, these would read back as a comment, or split in a semicolon spreadsheet.
        if text.str.contains(r"^[#%/]|[;\t|\r]").any():
            quoting = csv.QUOTE_NONNUMERIC  # type: ignore[assignment]
    return table.to_csv(index=False, header=header, lineterminator="\n", quoting=quoting)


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
