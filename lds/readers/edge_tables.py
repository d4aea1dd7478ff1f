"""Edge lists and timed contact lists: which columns are which, and whether rows are directed."""

import re

import numpy as np
import pandas as pd

from lds.arrays import Nodes
from lds.network.graph import arc_codes
from lds.readers.edges import Edges, number_ids
from lds.readers.options import ReadOptions
from lds.readers.table import DATE, Table, is_one_of, plain_name

PERSON = "(?:node|id|person|vertex|user|actor|individual|participant|name|agent|character|p|n|v)"
FROM = f"source(?:id|node|name)? src from(?:node|nodeid|id)? sender origin infector {PERSON}from"
TO = (
    "target(?:id|node|name)? dst tgt to(?:node|nodeid|id)? re(?:ceiver|cipient) dest(?:ination)? "
    f"infectee {PERSON}to"
)
AMOUNTS = (
    "(?:contact|total)?duration(?:s|sec|min|seconds|minutes)? seconds minutes hours counts? "
    "n?(?:um)?contacts freq(?:uency)? times interactions"
)
VOCABULARY = {
    "source": f"{FROM} {PERSON}(?:id)?[1ai] i u ego",
    "target": f"{TO} {PERSON}(?:id)?[2bj] j v alter",
    "weight": f"(?:edge)?weights? prob(?:ability)? p w strength {AMOUNTS} value",
    "time": "t time timestamp datetime date (?:contact|start|unix)time start",
    "type": "type",
}
SAYS_UNDIRECTED = re.compile(r"\bundirected\b|^%+\s*(sym|bip)\b|\bdirected\W+(false|no)\b", re.I)
SAYS_DIRECTED = re.compile(r"\bdirected\b|^%+\s*asym\b", re.I)
KONECT = re.compile(r"%+\s*(a?sym|bip)\s+(\w+)")
RECIPROCATED = 0.02
"""A list of pairs has no reason to give this share of them both ways round."""


def edges_from_table(table: Table, options: ReadOptions, notices: list[str]) -> Edges:
    if table.width < 2:
        raise table.source.error("an edge list needs two columns, but only one was found.")
    if table.cells.empty:
        raise table.source.error("it has a header, but no rows of data.")
    named = table.find(VOCABULARY, options.columns)
    roles = _all_roles(table, named, options, notices)
    source, target, weight = roles["source"], roles["target"], roles.get("weight")
    if source is None or target is None or source == target:
        raise table.source.error("name two columns of people, as in --columns source=1,target=2.")
    timed = options.layout == "contacts" or (roles.get("time") is not None and not options.layout)
    ends = [table.ids(source), table.ids(target)]
    konect = next(filter(None, map(KONECT.match, table.grid.comments[:1])), None)
    if konect and konect[1] == "bip":
        ends = ["L" + ends[0], "R" + ends[1]]
        notices.append("The two sides number their nodes apart, so ids start with L and R.")
    ids, (tails, heads) = number_ids(*ends)

    values, are_amounts = np.full(len(tails), np.nan), False
    if weight is not None:
        values = table.numbers(weight)
        table.refuse(values < 0, weight, "is negative, which a weight cannot be")
        heading = plain_name(table.names[weight]) if table.names else ""
        if re.match("prob|p$", heading):
            table.refuse(values > 1, weight, "is above 1, which a probability cannot be")
        counted = is_one_of(AMOUNTS, heading)
        are_amounts = bool(counted or ((timed or konect) and np.all(values == 1)))
    elif timed:
        values, are_amounts = np.ones(len(tails)), True
        notices.append("Each row was read as one equal spell of contact.")

    directed = options.directed
    if directed is None:
        directed, reason = _direction(table, roles, timed, tails, heads)
        if reason:
            kind, other = (
                ("one-way arcs", "undirected") if directed else ("two-way links", "directed")
            )
            notices.append(f"Rows were read as {kind}, {reason}. --{other} says otherwise.")
    return Edges(ids, tails, heads, values, directed, are_amounts)


def _all_roles(
    table: Table, named: dict[str, int | None], options: ReadOptions, notices: list[str]
) -> dict[str, int | None]:
    """The named columns, and the rest as their contents suggest."""
    roles = dict(named)
    free = [column for column in range(table.width) if column not in roles.values()]
    if table.names and table.names[0] == "" and 0 in free and table.width > 2:
        free.remove(0)  # Row numbers, as pandas and R write them.
    missing = [role for role in ("source", "target") if role not in roles]
    if len(missing) == 2 and len(free) > 2 and "time" not in roles:
        layout = options.layout or _layout_by_contents(table, free[:3])
        if layout == "contacts" and (not options.layout or not _is_clock(table, free[2])):
            roles["time"] = free.pop(0)
    if len(free) < len(missing):
        raise table.source.error("name two columns of people, as in --columns source=1,target=2.")
    roles |= {role: free.pop(0) for role in missing}
    numeric = [column for column in free if table.is_numeric(column)]
    # Under a header, a lone spare column is the weight only if nothing else explains it.
    alone = not table.names or (
        len(free) == 1 and not plain_name(table.names[free[0]]).endswith("id")
    )
    if "weight" not in roles and roles.get("time") is None and free and alone:
        if _is_clock(table, free[0]):
            roles["time"] = free[0]
        elif free[0] in numeric and options.layout != "contacts":
            roles["weight"] = free[0]
    used = {role: column for role, column in roles.items() if column is not None}
    if roles != named:
        listed = ", ".join(f"{table.title(column)} as the {role}" for role, column in used.items())
        notices.append(f"{table.source.name}: read {listed}. --columns says otherwise.")
    if unused := [table.title(column) for column in free if column not in used.values()]:
        notices.append(f"{table.source.name}: did not use {', '.join(unused[:10])}.")
    return roles


def _is_clock(table: Table, column: int) -> bool:
    """Dates, or seconds since 1970."""
    return table.share_matching(column, rf"{DATE}|[1-9]\d{{8,12}}(?:\.\d+)?") > 0.9


def _layout_by_contents(table: Table, columns: list[int]) -> str:
    """Rows are `time, person, person` if the second and third columns hold the same people."""
    if any(map(KONECT.match, table.grid.comments[:1])):
        return "edges"
    first, second, third = (table.cells[column].iloc[:200_000] for column in columns)

    def overlap(a: pd.Series, b: pd.Series) -> float:
        ours, theirs = set(a.unique()), set(b.unique())
        return len(ours & theirs) / len(ours | theirs)

    if table.share_matching(columns[0], DATE) > 0.9:
        return "contacts"
    fractional = table.share_matching(columns[2], r"[-+]?\d*[.,]\d+.*|.*%") > 0
    if fractional or not table.is_numeric(columns[0]):
        return "edges"
    as_edges, as_contacts = overlap(first, second), overlap(second, third)
    times = pd.to_numeric(first, errors="coerce").dropna().to_numpy(float)
    times = times[np.abs(times) < 1e15]
    ticks = np.unique(times.astype(np.int64))
    on_a_grid = len(ticks) > 1 and np.gcd.reduce(np.diff(ticks)) >= 5
    in_order = len(times) >= 50 and np.mean(np.diff(times) >= 0) > 0.99
    if as_edges == 0 and (on_a_grid or not table.is_numeric(columns[1])):
        return (
            "contacts" if table.is_numeric(columns[1]) == table.is_numeric(columns[2]) else "edges"
        )
    if as_edges >= as_contacts:
        return "edges"
    if on_a_grid or _is_clock(table, columns[0]) or (in_order and as_contacts > 2 * as_edges):
        return "contacts"
    if as_edges >= 0.25 and not in_order:
        return "edges"
    raise table.source.error(
        f"its rows, such as '{first.iloc[0]} {second.iloc[0]} {third.iloc[0]}', could be "
        "'person person weight' or 'time person person'. Say which with --layout edges or "
        "--layout contacts."
    )


def _direction(
    table: Table,
    roles: dict[str, int | None],
    timed: bool,
    tails: Nodes,
    heads: Nodes,
) -> tuple[bool, str | None]:
    """Whether rows are directed, and the reason unless it goes without saying."""
    for comment in table.grid.comments[:50]:
        if SAYS_UNDIRECTED.search(comment) or SAYS_DIRECTED.search(comment):
            return not SAYS_UNDIRECTED.search(comment), "as its comments say"
    if (kind := roles.get("type")) is not None:
        kinds = set(table.cells[kind].str.casefold().unique())
        if kinds in ({"directed"}, {"undirected"}):
            return kinds == {"directed"}, f"as {table.title(kind)} says"
        if kinds == {"directed", "undirected"}:
            raise table.source.error("it mixes both kinds of row: give --directed or --undirected.")
    if timed:
        return False, "since contact is mutual"
    heading = plain_name(table.names[roles["source"] or 0]) if table.names else ""
    if is_one_of(FROM, heading):
        return True, None
    apart = tails != heads
    forwards = pd.Index(arc_codes(tails, heads)[apart]).unique()
    both_ways = np.count_nonzero(
        forwards.isin(forwards.to_numpy() % 2**32 << 32 | forwards // 2**32)
    )
    if both_ways > RECIPROCATED * len(forwards) and not re.search("[1a]$", heading):
        return True, f"since {both_ways // 2:,} pair(s) are listed both ways round"
    return False, "since nothing shows a direction"
