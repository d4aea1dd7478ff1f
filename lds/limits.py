"""How large a job may be. Each limit is checked before the work that it guards."""

from dataclasses import dataclass

from lds.errors import LimitError


@dataclass(frozen=True)
class Limit:
    most: int
    unit: str
    advice: str = ""

    def check(self, amount: float, subject: str) -> None:
        if amount > self.most:
            raise LimitError(
                f"{subject}: {amount:,.0f} {self.unit} is past the limit of {self.most:,}. "
                f"{self.advice}".strip()
            )


NODES = Limit(2_000_000, "nodes", "Use more people per node, or fewer nodes.")
ARCS = Limit(30_000_000, "arcs", "Use fewer nodes or fewer contacts.")
SAMPLES = Limit(100_000, "samples")
EVAL_SAMPLES = Limit(10_000_000, "samples")
SAMPLE_BYTES = Limit(2_000_000_000, "bytes", "Use fewer samples.")
PROGRAM_ROWS = Limit(3_000_000, "rows", "Use fewer samples or nodes, or the solver auto.")
