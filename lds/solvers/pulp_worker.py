"""A child process that solves one program through PuLP, as often as it is asked.

It is run by path and imports nothing of LDS, so that it starts quickly. Requests and replies are
pickles on its standard streams.
"""

import os
import pickle
import sys
import time
from typing import Any

import pulp


def build(program: dict[str, Any]) -> tuple[Any, list[Any]]:
    problem = pulp.LpProblem("lds", pulp.LpMinimize)
    whole = program["nodes"] if program["integer"] else 0
    columns = [
        problem.add_variable(f"z{index}", 0, upper, "Integer" if index < whole else "Continuous")
        for index, upper in enumerate(program["upper"])
    ]
    terms = zip(program["averted"], columns, strict=True)
    problem += pulp.lpSum(-averted * column for averted, column in terms if averted)
    starts, indices, entries = program["starts"], program["indices"], program["entries"]
    for row, most in enumerate(program["most"]):
        slots = range(starts[row], starts[row + 1])
        problem += pulp.lpSum(entries[at] * columns[indices[at]] for at in slots) <= most
    return problem, columns[: program["nodes"]]


def solve(problem: Any, doses: list[Any], program: dict[str, Any], deadline: float) -> tuple:
    """The doses or None, the objective if it is proven best, and whether time ran out."""
    seconds = max(deadline - time.time(), 0.1)
    options = {"msg": False, "timeLimit": seconds, "mip": program["integer"]}
    try:
        solver = pulp.getSolver(program["backend"], gapRel=0, **options)
    except TypeError:
        solver = pulp.getSolver(program["backend"], **options)
    began = time.monotonic()
    outcome = problem.solve(solver)
    late = time.monotonic() - began >= 0.95 * seconds
    if hasattr(outcome, "has_solution"):
        found, optimal = outcome.has_solution, outcome.status == 1
    else:
        # PuLP 3 says "Optimal" even when the time limit stopped the solver.
        found, optimal = problem.sol_status in (1, 2), problem.sol_status == 1
    values = [dose.value() or 0.0 for dose in doses] if found else None
    proven = -(problem.objective.value() or 0.0) if optimal and not late else None
    return values, proven, late


def main() -> None:
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # Some solvers print whatever they are told.
    program = pickle.load(sys.stdin.buffer)
    problem, doses = build(program)
    while True:
        fixed, deadline = pickle.load(sys.stdin.buffer)
        for node in fixed:
            problem += doses[node] >= 1
        reply: tuple | str
        try:
            reply = solve(problem, doses, program, deadline)
        except Exception as error:
            reply = str(error)
        pickle.dump(reply, replies)
        replies.flush()


if __name__ == "__main__":
    main()
