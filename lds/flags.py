"""A command-line flag for each setting of the `Scenario`."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from lds.readers.scenarios import LIST_SETTINGS, load_scenario
from lds.scenario import FILE_SETTINGS, SETTINGS, Scenario

SWITCHES = {
    "directed": "--directed/--undirected",
    "header": "--header/--no-header",
    "rescale_weights": "--rescale-weights/--no-rescale-weights",
}
PANELS = {"network": "Network and disease", "cases": "Cases"}


def with_scenario_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Show a command's `**settings` to typer as flags. Values stay text, for `Scenario` to check."""
    signature = inspect.signature(command)
    parameters = list(signature.parameters.values())[:-1]
    for name, about in SETTINGS.items():
        kind: Any = bool if name in SWITCHES else list[str] if name in LIST_SETTINGS else str
        option = typer.Option(
            SWITCHES.get(name, "--" + name.replace("_", "-")),
            help=about.help,
            metavar=None if name in SWITCHES else "FILE" if about.is_file else "VALUE",
            rich_help_panel=PANELS.get(about.stage, "Vaccine and solving"),
        )
        annotation = Annotated[kind | None, option]
        keyword = inspect.Parameter.KEYWORD_ONLY
        parameters.append(inspect.Parameter(name, keyword, default=None, annotation=annotation))
        command.__annotations__[name] = annotation
    command.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    return command


def scenario_from(file: Path | None, flags: dict[str, Any]) -> Scenario:
    """The file's scenario with the flags laid over it. Paths are made absolute, to stay valid."""
    given = {name: value for name, value in flags.items() if value not in (None, [])}
    given |= {name: str(Path(given[name]).absolute()) for name in FILE_SETTINGS if name in given}
    return load_scenario(file).replace(**given) if file else Scenario(**given)
