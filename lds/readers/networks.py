"""Tell a network file's format from its contents, and read it."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from lds.readers.cells import SPACES, split_text
from lds.readers.edge_tables import VOCABULARY, edges_from_table
from lds.readers.edges import Edges, number_ids
from lds.readers.graphs import read_matrix_market, read_xml_graph
from lds.readers.options import ReadOptions
from lds.readers.places import read_node_table
from lds.readers.sources import Source, is_workbook, unpack
from lds.readers.table import Table, read_table
from lds.readers.text import check_line_lengths, decode

AUTHORS_LINE = re.compile(r"(?m)^[ \t]*(?:EDGE|INFECTED_NODE|NUM_VACCINES|NUM_INSTANCES|NODE)[ \t]")
AUTHORS_WIDTHS = {"NODE": 2, "INFECTED_NODE": 2, "EDGE": 4, "NUM_VACCINES": 2, "NUM_INSTANCES": 2}


def read_network(source: Source, node_table: Source | None, options: ReadOptions) -> Edges:
    notices: list[str] = []
    edges = _read_any_format(unpack(source, options.sheet), options, notices)
    if node_table is not None:
        edges = _with_nodes(edges, read_node_table(node_table, options, notices), notices)
    return replace(edges, notices=(*notices, *edges.notices))


def _read_any_format(source: Source, options: ReadOptions, notices: list[str]) -> Edges:
    if is_workbook(source):
        return edges_from_table(read_table(source, options, VOCABULARY, notices), options, notices)
    declared = re.match(rb"""<\?xml[^>]*encoding=["']([\w-]+)""", source.content)
    in_bytes = declared and not declared[1].lower().startswith(b"utf")
    text = decode(
        source, declared[1].decode() if declared and in_bytes else options.encoding, notices
    )
    start = text[:100_000].lstrip()
    if re.match(r"<(\?xml|!|(\w+:)?(graphml|gexf)\b|html)", start):
        return read_xml_graph(source, text, options)
    if re.match(r"%+\s?MatrixMarket", start, re.I):
        check_line_lengths(source, text)
        return read_matrix_market(source, text, options)
    if re.match(r"""[\[{]\s*["\[{]|\*(vertices|network)|(graph\s*\[|Creator ")""", start, re.I):
        raise source.error(
            "JSON, GML and Pajek networks cannot be read. Save it as GraphML or CSV."
        )
    if len(AUTHORS_LINE.findall(start)) > max(1, start.count("\n") / 4):
        return _read_authors_format(source, text, options)
    table = read_table(source, options, VOCABULARY, notices, text=text)
    return edges_from_table(table, options, notices)


def _read_authors_format(source: Source, text: str, options: ReadOptions) -> Edges:
    grid = split_text(source, text, delimiter=SPACES)
    cells = grid.cells.reindex(columns=range(max(4, grid.cells.shape[1])), fill_value="")

    def lines(keyword: str) -> Table:
        return Table(source, [], cells[cells[0] == keyword], grid, options.decimal)

    everything = Table(source, [], cells, grid, None)
    widths = cells[0].map(AUTHORS_WIDTHS).to_numpy(float)
    everything.refuse(np.isnan(widths), 0, f"is not one of {', '.join(AUTHORS_WIDTHS)}")
    wrong_width = (cells != "").sum(axis=1).to_numpy() != widths
    everything.refuse(wrong_width, 0, "has too few or too many values after it")
    arcs, infected = lines("EDGE"), lines("INFECTED_NODE")
    weights = arcs.numbers(3, "small")
    arcs.refuse(weights < 0, 3, "is negative, which a weight cannot be")
    ids, (tails, heads, cases, _) = number_ids(
        arcs.cells[1], arcs.cells[2], infected.cells[1], lines("NODE").cells[1]
    )
    if not ids:
        raise source.error("it names no nodes.")
    settings = {}
    for keyword, setting in (("NUM_VACCINES", "budget"), ("NUM_INSTANCES", "samples")):
        given = lines(keyword)
        whole = given.cells[1].str.fullmatch(r"[0-9]{1,12}").to_numpy(bool)
        given.refuse(~whole, 1, "is not a whole number")
        if len(whole):
            settings[setting] = int(given.cells[1].iloc[-1])
    directed = options.directed is not False
    named = cases if len(cases) else None
    return Edges(ids, tails, heads, weights, directed, cases=named, settings=settings)


def _with_nodes(edges: Edges, sites: pd.DataFrame, notices: list[str]) -> Edges:
    """Add a node table, whose index holds the ids."""
    ids, (renumbered, _) = number_ids(pd.Series(edges.ids), sites.index.to_series())
    if isolated := len(ids) - len(edges.ids):
        notices.append(f"The node table adds {isolated:,} node(s) with no links.")
    if unlisted := len(ids) - len(sites):
        sites = sites.drop(columns=["lat", "lng", "x", "y"], errors="ignore")
        notices.append(f"{unlisted:,} node(s) are not in the node table, so it places none.")
    known = edges.sites.set_axis(edges.ids) if len(edges.sites.columns) else pd.DataFrame()
    known = known.drop(
        columns=[*sites, *(["lat", "lng", "x", "y"] * bool(isolated))], errors="ignore"
    )
    return replace(
        edges,
        ids=ids,
        tails=renumbered[edges.tails],
        heads=renumbered[edges.heads],
        cases=None if edges.cases is None else renumbered[edges.cases],
        sites=sites.reindex(ids).join(known).reset_index(drop=True),
    )
