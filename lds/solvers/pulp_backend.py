"""Hand a program to any solver that PuLP finds.

PuLP cannot be interrupted, and some solvers overrun their time limit, so it runs in a child
process that can be ended.
"""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from lds.arrays import Flags
from lds.errors import SolverError
from lds.solvers.problem import Clock
from lds.solvers.program import Program, Solution

SHORT_NAMES = {"cbc": ["PULP_CBC_CMD", "COIN_CMD"]}
SHARE_OF_TIME = 0.9
"""The rest of the time limit is for the solver to hand back its best plan."""


@cache
def installed_solvers() -> list[str]:
    import pulp

    with contextlib.redirect_stdout(sys.stderr):
        return pulp.listSolvers(onlyAvailable=True)


def pulp_name(backend: str) -> str:
    """PuLP's name for an installed solver, given in any letter case and with or without `_CMD`."""
    spellings = [backend, f"{backend}_CMD", f"{backend}_PY", *SHORT_NAMES.get(backend.lower(), [])]
    known = {name.upper(): name for name in installed_solvers()}
    for spelling in spellings:
        if spelling.upper() in known:
            return known[spelling.upper()]
    found = ", ".join(["highs", *installed_solvers()])
    raise SolverError(f"The back end {backend!r} is not installed. These are: {found}.")


class PulpBackend:
    def __init__(self, program: Program, *, integer: bool, backend: str) -> None:
        self._name = pulp_name(backend)
        self._fixed: list[int] = []
        self._unsent: list[Any] = [
            {
                "backend": self._name,
                "integer": integer,
                "nodes": program.nodes,
                "averted": program.averted.tolist(),
                "upper": program.upper.tolist(),
                "most": program.most.tolist(),
                "starts": program.matrix.indptr.tolist(),
                "indices": program.matrix.indices.tolist(),
                "entries": program.matrix.data.tolist(),
            }
        ]
        self._scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self._child = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("pulp_worker.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | dict.fromkeys(["TMPDIR", "TMP"], self._scratch.name),
            start_new_session=True,
        )
        self._courier = ThreadPoolExecutor(1)

    def _ask(self, messages: list[Any]) -> Any:
        assert self._child.stdin
        assert self._child.stdout
        try:
            for message in messages:
                pickle.dump(message, self._child.stdin)
            self._child.stdin.flush()
            return pickle.load(self._child.stdout)
        except (OSError, EOFError):
            return "its process ended early"

    def solve(self, clock: Clock, stage: str, *, start: Flags | None = None) -> Solution:
        deadline = time.time() + SHARE_OF_TIME * min(clock.seconds_left, 1e7)
        asked = self._courier.submit(self._ask, [*self._unsent, (self._fixed, deadline)])
        self._unsent, self._fixed = [], []
        while not wait([asked], timeout=0.1).done:
            if not clock.allows(stage):
                return Solution()
        if isinstance(reply := asked.result(), str):
            raise SolverError(f"The back end {self._name} failed: {reply}")
        values, proven, late = reply
        doses = None if values is None else np.array(values)
        if proven is not None:
            return Solution(doses, proven, finished=True)
        if doses is None and not late:
            raise SolverError(f"The back end {self._name} stopped without a solution.")
        clock.ran_out = True
        return Solution(doses)

    def fix_to_one(self, nodes: list[int]) -> None:
        self._fixed += nodes

    def close(self) -> None:
        if hasattr(os, "killpg"):
            # The whole group, which takes the solver's own process with it.
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._child.pid, signal.SIGKILL)
        self._child.kill()
        self._courier.shutdown()
        with contextlib.suppress(OSError), self._child:
            pass  # Leaving the block closes the pipes and reaps the child.
        self._scratch.cleanup()
