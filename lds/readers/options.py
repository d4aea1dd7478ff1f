"""The settings that settle what a file leaves open. They mirror the `Scenario`'s."""

from typing import NamedTuple


class ReadOptions(NamedTuple):
    directed: bool | None = None
    layout: str | None = None
    columns: str | None = None
    header: bool | None = None
    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None

    def for_side_file(self) -> "ReadOptions":
        """What also holds for a node table or a cases file."""
        return ReadOptions(encoding=self.encoding, decimal=self.decimal)
