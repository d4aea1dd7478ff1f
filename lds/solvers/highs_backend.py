"""Solve a program with HiGHS, in this process."""

import threading
from typing import Any

import highspy
import numpy as np

from lds.arrays import Flags
from lds.errors import SolverError
from lds.solvers.problem import Clock
from lds.solvers.program import Program, Solution

Status = highspy.HighsModelStatus
POLL_SECONDS = 0.1
GRACE_SECONDS = 0.5
FEW_CHANGES = 6
"""Simplex mends the last basis in a few hundred steps for each change. Past this, start anew."""


class HighsBackend:
    """HiGHS runs on a thread of its own, so that the caller can report progress and walk away."""

    def __init__(self, program: Program, *, integer: bool) -> None:
        self._nodes, self._integer = program.nodes, integer
        self._stop = stop = threading.Event()
        self._highs = highs = highspy.Highs()
        highs.silent()
        options: dict[str, Any] = {
            "threads": 1,
            # The interior point method is up to ten times quicker than simplex from a cold start.
            "mip_lp_solver" if integer else "solver": "ipx",
            # The objective counts whole infections, so a gap under 1 proves the optimum.
            "mip_rel_gap": 0.0,
            "mip_abs_gap": 0.99,
        }
        for name, value in options.items():
            highs.setOptionValue(name, value)
        matrix, columns = program.matrix, len(program.upper)
        highs.addVars(columns, np.zeros(columns), program.upper)
        highs.changeColsCost(columns, np.arange(columns, dtype=np.int32), -program.averted)
        least = np.full(len(program.most), -np.inf)
        highs.addRows(
            len(least), least, program.most, matrix.nnz, matrix.indptr, matrix.indices, matrix.data
        )
        if integer:
            kinds = np.full(program.nodes, highspy.HighsVarType.kInteger)
            highs.changeColsIntegrality(program.nodes, self._dose_columns(), kinds)

        # What is known so far, in case HiGHS is deep in a step when time runs out.
        self._so_far: dict[str, Any] = {}
        so_far = self._so_far

        def stop_if_asked(event: Any) -> None:
            if stop.is_set():
                event.interrupt()

        def note_plan(event: Any) -> None:
            so_far["doses"] = np.array(event.data_out.mip_solution[: program.nodes])

        def note_bound(event: Any) -> None:
            so_far["most_averted"] = -event.data_out.mip_dual_bound

        for hook in (highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt):
            hook.subscribe(stop_if_asked)
        highs.cbMipImprovingSolution.subscribe(note_plan)
        highs.cbMipInterrupt.subscribe(note_bound)

    def _dose_columns(self) -> Any:
        return np.arange(self._nodes, dtype=np.int32)

    def solve(self, clock: Clock, stage: str, *, start: Flags | None = None) -> Solution:
        highs = self._highs
        if start is not None:
            highs.setSolution(self._nodes, self._dose_columns(), start.astype(float))
        # HiGHS's own clock keeps running across solves.
        highs.setOptionValue("time_limit", highs.getRunTime() + max(clock.seconds_left, 0.01))
        worker = threading.Thread(target=highs.run, name="lds-highs")
        worker.start()
        worker.join(POLL_SECONDS)
        while worker.is_alive() and clock.allows(stage):
            worker.join(POLL_SECONDS)
        if worker.is_alive():
            self._stop.set()
            worker.join(GRACE_SECONDS)
            if worker.is_alive():
                return Solution(**self._so_far)
        return self._read(clock)

    def _read(self, clock: Clock) -> Solution:
        highs = self._highs
        status, info = highs.getModelStatus(), highs.getInfo()
        if status in (Status.kTimeLimit, Status.kInterrupt):
            clock.ran_out = True
            return Solution(**self._so_far)
        if status != Status.kOptimal:
            raise SolverError(f"HiGHS stopped with the status {highs.modelStatusToString(status)}.")
        bound = info.mip_dual_bound if self._integer else info.objective_function_value
        return Solution(np.array(highs.getSolution().col_value[: self._nodes]), -bound, True)

    def fix_to_one(self, nodes: list[int]) -> None:
        moved = np.count_nonzero(np.array(self._highs.getSolution().col_value)[nodes] < 1 - 1e-6)
        self._highs.setOptionValue("solver", "simplex" if moved <= FEW_CHANGES else "ipx")
        for node in nodes:
            self._highs.changeColBounds(node, 1, 1)

    def close(self) -> None:
        self._stop.set()
