"""Timing, and printing Markdown tables."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

Value = TypeVar("Value")


@dataclass(frozen=True)
class Verdict:
    what: str
    target: str
    measured: str
    met: bool


def timed(work: Callable[[], Value], repeats: int = 1) -> tuple[Value, float]:
    """What `work` returns, and the median of its seconds."""
    seconds = []
    for _ in range(repeats):
        began = time.perf_counter()
        value = work()
        seconds.append(time.perf_counter() - began)
    return value, sorted(seconds)[repeats // 2]


def cpu_seconds(work: Callable[[], object]) -> float:
    """Summed over all threads."""
    began = time.process_time()
    work()
    return time.process_time() - began


def in_child(*arguments: str) -> tuple[str, float, float]:
    """Run Python afresh. Returns what it printed, its seconds, and its peak memory in GB."""
    began = time.perf_counter()
    # The kernel hands a parent's peak on to its child, so a small process goes in between.
    launcher = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    command = [sys.executable, "-c", launcher, sys.executable, *arguments]
    printed, _, peak = subprocess.check_output(command, text=True).rstrip().rpartition("\n")
    unit = 1 if sys.platform == "darwin" else 1024
    return printed, time.perf_counter() - began, int(peak) * unit / 1e9


def print_table(title: str, head: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n\n| {' | '.join(head)} |\n|{'---|' * len(head)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def real_data(name: str) -> str | None:
    folder = os.environ.get("LDS_REAL_DATA")
    return os.path.join(folder, name) if folder else None
