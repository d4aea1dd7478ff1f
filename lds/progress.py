"""How long work reports where it is."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""Called with what is being done and the share done, always on the caller's thread.

An exception raised here abandons the run.
"""


def silent(stage: str, done: float) -> None:
    """Report to nobody."""
