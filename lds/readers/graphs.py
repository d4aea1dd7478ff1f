"""networkx graphs, and the files that hold a whole graph."""

import io
import re
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any
from xml.parsers import expat

import networkx as nx
import numpy as np
import pandas as pd
import scipy.io
from scipy import sparse

from lds import limits
from lds.errors import InputError
from lds.readers.edge_tables import AMOUNTS
from lds.readers.edge_tables import VOCABULARY as EDGE_VOCABULARY
from lds.readers.edges import Edges, number_ids
from lds.readers.options import ReadOptions
from lds.readers.places import NODE_VOCABULARY, sites_from
from lds.readers.sources import Source
from lds.readers.table import Table, is_one_of, table_of_records


def _weight_name(records: Iterable[Mapping[Any, Any]], chosen: str | None) -> Any:
    names = {name for record in records for name in record}
    if asked := re.search(r"weight\s*=([^,]*)", chosen or ""):
        if asked[1].strip() not in {*names, "none"}:
            raise InputError(f"columns: no edge has an attribute {asked[1].strip()!r}.")
        return asked[1].strip() if asked[1].strip() in names else None
    for usual in EDGE_VOCABULARY["weight"].split():
        for name in sorted(names, key=str):
            if is_one_of(usual, str(name)):
                return name
    return None


def edges_from_graph(
    graph: nx.Graph, subject: str, options: ReadOptions
) -> tuple[Edges, list[Hashable]]:
    """The edges, and the graph's own node for each index."""
    if not len(graph):
        raise InputError(f"{subject} has no nodes.")
    ids, (index,) = number_ids(pd.Series([str(node) for node in graph]))
    if len(ids) < len(graph):
        twin = ids[np.bincount(index).argmax()]
        raise InputError(f"{subject} has two nodes that are both written {twin!r}. Rename one.")
    number = dict(zip(graph, index.tolist(), strict=True))
    rows = list(graph.edges(data=True))
    weight = _weight_name((data for _, _, data in rows), options.columns)
    values = np.empty(len(rows))
    for row, (tail, head, data) in enumerate(rows):
        try:
            values[row] = np.nan if data.get(weight) is None else float(data[weight])
        except (TypeError, ValueError, OverflowError):
            values[row] = -1
        if values[row] < 0 or values[row] == np.inf:
            raise InputError(
                f"{subject}: the edge from {tail!r} to {head!r} has the {weight} "
                f"{data[weight]!r}, which is negative or not a number."
            )
    nodes = sorted(graph, key=number.__getitem__)
    notices = (
        [f"Read the attribute {weight!r} as the weight."] if weight not in (None, "weight") else []
    )
    edges = Edges(
        ids,
        np.array([number[tail] for tail, _, _ in rows], np.int32),
        np.array([number[head] for _, head, _ in rows], np.int32),
        values,
        directed=graph.is_directed() if options.directed is None else options.directed,
        are_amounts=is_one_of(AMOUNTS, str(weight)),
    )
    table = _attributes(subject, [graph.nodes[node] for node in nodes])
    sites = sites_from(table, table.find(NODE_VOCABULARY), notices)
    return replace(edges, sites=sites.reset_index(drop=True), notices=tuple(notices)), nodes


def _attributes(subject: str, records: list[dict[Any, Any]]) -> Table:
    """The nodes' attributes as a table. GEXF nests its drawing's coordinates."""

    def drawn_at(record: dict[Any, Any]) -> dict[str, Any]:
        viz = record.get("viz")
        return viz.get("position", {}) if isinstance(viz, dict) else {}

    return table_of_records(
        subject, [drawn_at(record) | record for record in records], NODE_VOCABULARY
    )


def _root_tag(source: Source, text: str) -> str:
    """Parse once without building anything, to refuse entities and deep nesting."""
    parser, depth, root = expat.ParserCreate(), 0, ""

    def enter(name: str, attributes: object) -> None:
        nonlocal depth, root
        depth, root = depth + 1, root or name
        limits.NESTING.check(depth, source.name)

    def leave(name: str) -> None:
        nonlocal depth
        depth -= 1

    def refuse(*declaration: object) -> None:
        raise limits.entity_error(source.name)

    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    parser.EntityDeclHandler = refuse
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise source.error(f"this is not valid XML: {error}.") from None
    return root.rpartition(":")[2]


def read_xml_graph(source: Source, text: str, options: ReadOptions) -> Edges:
    limits.XML_BYTES.check(len(source.content), source.name)
    # The text is decoded already, so whatever encoding it declares no longer holds.
    text = re.sub(r"\A\s*<\?xml[^>]*\?>", "", text)
    readers = {"graphml": nx.read_graphml, "gexf": nx.read_gexf}
    if (root := _root_tag(source, text)) not in readers:
        raise source.error(f"this is XML, but <{root}> is neither GraphML nor GEXF.")
    if root == "gexf":
        text = re.sub(r'(gexf\.net)/1\.[013](?:draft)?(?=["/])', r"\1/1.2draft", text)
        text = text.replace("//gexf.net/", "//www.gexf.net/")
    try:
        graph = readers[root](io.BytesIO(text.encode(errors="replace")))
    except Exception as error:  # networkx passes on whatever a malformed attribute raises.
        raise source.error(f"this is not valid {root}: {error}.") from None
    return edges_from_graph(graph, source.name, options)[0]


def read_matrix_market(source: Source, text: str, options: ReadOptions) -> Edges:
    """Rows and columns are nodes, with ids counted from 1."""
    banner, _, body = text.lstrip().partition("\n")
    banner = " ".join(["%%MatrixMarket", *banner.lower().split()[1:]])
    content = "\n".join([banner, re.sub(r"(?m)^[ \t]*\n", "", body), ""]).encode(errors="replace")
    try:
        rows, columns, entries, _, field, symmetry = scipy.io.mminfo(io.BytesIO(content))
        limits.NODES.check(max(rows, columns), source.name)
        limits.ROWS.check(entries, source.name)
        if rows != columns or not rows or field == "complex":
            raise source.error(f"a network needs a square, real matrix, not {rows} by {columns}.")
        matrix = sparse.coo_array(scipy.io.mmread(io.BytesIO(content), spmatrix=False))
    except InputError:
        raise
    except (ValueError, OverflowError, RuntimeError) as error:
        raise source.error(f"this is not valid Matrix Market: {error}") from None
    mirrored = symmetry != "general"
    kept = matrix.row >= matrix.col if mirrored else slice(None)
    tails, heads, values = matrix.row[kept], matrix.col[kept], matrix.data[kept].astype(float)
    if (wrong := (values < 0) | np.isinf(values)).any():
        at = wrong.argmax()
        raise source.error(
            f"row {tails[at] + 1}, column {heads[at] + 1} holds {values[at]:g}, which is negative "
            "or infinite."
        )
    return Edges(
        [str(node + 1) for node in range(rows)],
        tails.astype(np.int32),
        heads.astype(np.int32),
        np.full(len(values), np.nan) if field == "pattern" else values,
        directed=not mirrored and options.directed is not False,
        are_amounts=field == "integer",
    )
