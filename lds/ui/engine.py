"""Solving on behalf of visitors who share one server."""

import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

import streamlit as st

from lds import limits
from lds.cache import StageCache
from lds.network.geography import zip_areas
from lds.pipeline import Pipeline, Setting
from lds.progress import Progress
from lds.result import Result
from lds.scenario import Scenario
from lds.solvers import SOLVERS
from lds.studies.runner import InThisThread
from lds.threads import thread_count
from lds.ui import session
from lds.ui.text import plain
from lds.ui.turns import Queue
from lds.warmup import COMPILING

CACHE_BYTES = 500_000_000
LARGE_ARCS = 300_000
QUIET_SECONDS, REPORT_SECONDS = 0.8, 0.15

_cache = StageCache(CACHE_BYTES)
# Runs wait only behind their own kind, so that nobody's long run holds up a quick one.
_queues = {
    "large": Queue(1),
    "slow": Queue(max(2, thread_count())),
    "quick": Queue(2 * thread_count()),
}


def _kind(scenario: Scenario) -> str:
    """A guess from before the network is built."""
    uploaded = sum(len(session.current().open_file(n).content) for n in scenario.files().values())
    nodes: float = scenario.nodes or 0
    if not (scenario.synthetic or scenario.network):
        people = zip_areas(scenario.state)["population"].sum() if scenario.state else 1e8
        nodes = people / scenario.scale
    arcs = nodes * (scenario.contacts or (scenario.alpha or 0) * nodes) + uploaded / 4
    if max(arcs, 8 * nodes) > LARGE_ARCS or (scenario.samples or 0) > 5_000:
        return "large"
    demanding = scenario.effort > 2 or scenario.eval_samples > 100_000
    return "slow" if SOLVERS[scenario.solver].slow or demanding else "quick"


def _turn(scenario: Scenario, progress: Progress) -> AbstractContextManager[None]:
    return _queues[_kind(scenario)].turn(progress)


def _pipeline(scenario: Scenario, progress: Progress) -> Pipeline:
    open_file = session.current().open_file
    return Pipeline(
        scenario, open_file=open_file, cache=_cache, limits=limits.SERVER, progress=progress
    )


def solve(scenario: Scenario, progress: Progress) -> Result:
    with _turn(scenario, progress):
        return _pipeline(scenario, progress).run()


runner = InThisThread(solve)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Each update is also the moment at which Streamlit abandons a run whose controls changed."""
    slot, due = st.empty(), time.monotonic() + QUIET_SECONDS

    def report(stage: str, done: float) -> None:
        nonlocal due
        if time.monotonic() >= due or stage.endswith(COMPILING):
            slot.progress(min(1.0, max(0.0, done)), f"{plain(stage)}…")
            due = time.monotonic() + REPORT_SECONDS

    try:
        yield report
    except Exception:
        slot.empty()
        raise
    slot.empty()


def current_result() -> Result:
    """The session keeps its last result, so that another view of it never solves again."""
    visit = session.current()
    files = [visit.open_file(name).digest for name in visit.scenario.files().values()]
    asked = (visit.scenario, visit.scenario.model_fields_set, files)
    with progress_bar() as progress:
        if visit.shown is None or visit.shown_for != asked:
            visit.shown, visit.shown_for = solve(visit.scenario, progress), asked
    return visit.shown


def current_setting() -> Setting:
    """The network and the cases, without solving."""
    scenario = session.current().scenario
    with progress_bar() as progress, _turn(scenario.replace(solver="auto"), progress):
        return _pipeline(scenario, progress).setting()
