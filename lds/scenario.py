"""The one description of a run. It feeds the widgets, links, files, flags and cache keys."""

import contextlib
import difflib
import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from os import PathLike, fspath
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from lds import limits
from lds.errors import InputError, LimitError
from lds.network.geography import state_names
from lds.solvers import SOLVERS

FORMAT = 1
"""The version of scenario files, links and results."""

Stage = Literal["network", "cases", "plan", "outcome"]
STAGES: tuple[Stage, ...] = ("network", "cases", "plan", "outcome")


@dataclass(frozen=True)
class About:
    """What the front ends and the caches need to know of a setting."""

    stage: Stage
    """The first stage that it changes."""
    label: str
    help: str
    is_file: bool = False


def _amount(value: Any) -> int | str:
    text = str(value).strip()
    if re.fullmatch(r"\d{1,12}(\.0)?", text):
        return int(float(text))
    if (share := re.fullmatch(r"(\d{0,3}\.?\d{1,20}) ?%", text)) and float(share[1]) <= 100:
        return f"{Decimal(share[1]).normalize():f}%"
    raise ValueError("should be a whole number of nodes, or a percentage up to 100% such as 5%")


def _share(value: Any) -> Any:
    if isinstance(value, str) and re.fullmatch(r"\d{0,3}\.?\d{1,20} ?%", value.strip()):
        return float(Fraction(value.strip(" %")) / 100)
    return value


def _state(value: Any) -> str:
    for code, name in state_names().items():
        if str(value).strip().casefold() in (code.casefold(), name.casefold()):
            return code
    raise ValueError("should be one of the 50 states or DC, such as NY or Texas")


def _solver(value: Any) -> str:
    if not isinstance(value, str) or value not in SOLVERS:
        raise ValueError(f"should be one of {', '.join(SOLVERS)}")
    return value


def _names(value: Any) -> Any:
    return (value,) if isinstance(value, str) else value


def _at_most(limit: limits.Limit) -> Any:
    return Field(le=limit.most)


Amount = Annotated[int | str, BeforeValidator(_amount)]
Share = Annotated[float, Field(ge=0, le=1), BeforeValidator(_share)]
Length = Annotated[float, Field(ge=1e-6, le=1e12)]
Seed = Annotated[int, Field(ge=0, lt=2**53)]
File = Annotated[str, BeforeValidator(lambda v: fspath(v) if isinstance(v, PathLike) else v)]
Names = Annotated[tuple[str, ...], BeforeValidator(_names)]
State = Annotated[str, BeforeValidator(_state)]
Earlier = Mapping[str, Any]


def _follows(default: Callable[[Earlier], Any]) -> Any:
    """A default that depends on the settings declared before it."""
    return Field(default_factory=lambda earlier: default(earlier))


def _paper(earlier: Earlier) -> bool:
    return earlier["preset"] == "paper"


def _default_state(earlier: Earlier) -> str | None:
    return None if earlier["synthetic"] or earlier["network"] or earlier["places"] else "NY"


def _default_transmission(earlier: Earlier) -> float:
    return 1 / 1.1 if earlier["model"] == "lt" else 1.0 if _paper(earlier) else 0.3


def _default_alpha(earlier: Earlier) -> float | None:
    if earlier["contacts"] is not None or earlier["network"]:
        return None
    if earlier["synthetic"] == "er":
        return 0.3
    if _paper(earlier) or earlier["synthetic"]:
        return 0.1 if earlier["model"] == "lt" else 0.05
    return None


def _default_beta(earlier: Earlier) -> float | None:
    if earlier["range_km"] is not None or earlier["network"] or earlier["synthetic"] == "er":
        return None
    if _paper(earlier) or earlier["synthetic"]:
        return 0.9 if earlier["model"] == "lt" else 0.5
    return None


def _default_samples(earlier: Earlier) -> int | None:
    return 50 if _paper(earlier) and earlier["solver"] != "auto" else None


RIVALS = (
    ("synthetic", "network", "state"),
    ("synthetic", "network", "places"),
    ("contacts", "alpha"),
    ("range_km", "beta"),
    ("cases_file", "case_ids", "cases"),
    ("cases_file", "case_ids", "cases_in"),
)
"""Settings of which at most one may be given."""
PRESET_SETTINGS = (
    *("scale", "model", "transmission", "contacts", "alpha", "range_km", "beta"),
    *("cases", "budget", "samples"),
)
NETWORK_FILE_SETTINGS = ("node_table", "directed", "layout")
SWITCHES = ("directed", "header", "rescale_weights")
DEFAULT_CONTACTS, DEFAULT_RANGE_KM = 8.0, 75.0


class Scenario(BaseModel):
    """A frozen, validated run. Whatever is not given is filled in from the preset and the model.

    Counts are in nodes. `cases` and `budget` take a count or a percentage such as "5%".
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    preset: Annotated[
        Literal["default", "paper"],
        About("network", "Preset", "Our defaults, or the settings of the 2025 paper."),
    ] = "default"
    synthetic: Annotated[
        Literal["waxman", "er"] | None,
        About("network", "Synthetic network", "A random network with no map: waxman or er."),
    ] = None
    nodes: Annotated[
        Annotated[int, Field(ge=1), _at_most(limits.NODES)] | None,
        About("network", "Nodes", "The size of a synthetic network."),
    ] = _follows(lambda earlier: 512 if earlier["synthetic"] else None)
    network: Annotated[
        File | None, About("network", "Network file", "Your own contact network.", is_file=True)
    ] = None
    node_table: Annotated[
        File | None,
        About("network", "Node table", "Isolated nodes, coordinates and groups.", is_file=True),
    ] = None
    places: Annotated[
        File | None,
        About("network", "Places file", "Your own towns, with their populations.", is_file=True),
    ] = None
    state: Annotated[State | None, About("network", "State", "A US state, or DC.")] = _follows(
        _default_state
    )
    scale: Annotated[
        Annotated[float, Field(ge=1, le=1e12)],
        About("network", "Scale", "The people that one node stands for. Fewer make more nodes."),
    ] = _follows(lambda earlier: 100_000.0 if _paper(earlier) else 10_000.0)
    model: Annotated[
        Literal["ic", "lt"],
        About(
            "network",
            "Spread model",
            "Under ic each ill contact has one chance to infect you. Under lt exposure adds up.",
        ),
    ] = _follows(lambda earlier: "lt" if _paper(earlier) else "ic")
    transmission: Annotated[
        Share,
        About(
            "network",
            "Transmission",
            "How catching it is: the highest chance for one contact (ic), or the chance if all "
            "your contacts are ill (lt).",
        ),
    ] = _follows(_default_transmission)
    contacts: Annotated[
        Annotated[float, Field(ge=0, le=1e12)] | None,
        About("network", "Contacts per node", "How many other nodes each one meets, on average."),
    ] = None
    alpha: Annotated[
        Share | None,
        About("network", "Link chance α", "The chance that two nodes at one spot are linked."),
    ] = _follows(_default_alpha)
    range_km: Annotated[
        Length | None,
        About("network", "Range (km)", "Over this distance, links become 2.7 times rarer."),
    ] = None
    beta: Annotated[
        Length | None,
        About("network", "Relative range β", "The range, as a share of the network's width."),
    ] = _follows(_default_beta)

    directed: Annotated[
        bool | None, About("network", "Direction", "Whether a row is one arc, or a two-way link.")
    ] = None
    layout: Annotated[
        Literal["edges", "contacts"] | None,
        About("network", "Layout", "Whether rows are edges, or timed contacts."),
    ] = None
    columns: Annotated[
        str | None,
        About("network", "Columns", "Columns by name or number, as in source=from,weight=3."),
    ] = None
    header: Annotated[
        bool | None, About("network", "Header", "Whether the first row names the columns.")
    ] = None
    encoding: Annotated[
        str | None, About("network", "Encoding", "For text that is not Unicode, such as cp1251.")
    ] = None
    decimal: Annotated[
        Literal[".", ","] | None, About("network", "Decimal mark", "A point or a comma.")
    ] = None
    sheet: Annotated[
        str | None,
        About("network", "Sheet", "Which sheet of a workbook, or which file of an archive."),
    ] = None
    rescale_weights: Annotated[
        bool,
        About("network", "Rescale weights", "Under lt, scale down incoming weights that pass 1."),
    ] = False

    cases_file: Annotated[
        File | None, About("cases", "Cases file", "The first cases, an id a line.", is_file=True)
    ] = None
    case_ids: Annotated[Names, About("cases", "Chosen cases", "The first cases, by id.")] = ()
    cases_in: Annotated[
        Names, About("cases", "Start in", "The towns or counties where the first cases are.")
    ] = ()
    topologies: Annotated[
        File | None,
        About("cases", "Topologies", "The solver's samples, in the authors' JSON.", is_file=True),
    ] = None
    cases: Annotated[
        Amount | None,
        About("cases", "First cases", "Who is ill at the start: a number of nodes, or a share."),
    ] = None
    refusal: Annotated[
        Share, About("cases", "Refusal", "The share of people who cannot be vaccinated.")
    ] = 0.0

    budget: Annotated[
        Amount, About("plan", "Budget", "The vaccines: a number of nodes, or a share such as 5%.")
    ] = _follows(lambda earlier: "10%" if _paper(earlier) else "5%")
    efficacy: Annotated[
        Share, About("plan", "Vaccine efficacy", "The chance that a vaccination protects.")
    ] = 1.0
    solver: Annotated[
        Annotated[str, BeforeValidator(_solver)],
        About("plan", "Solver", f"How to choose whom to vaccinate: {', '.join(SOLVERS)}."),
    ] = "auto"
    samples: Annotated[
        Annotated[int, Field(ge=1), _at_most(limits.SAMPLES)] | None,
        About("plan", "Solver's outbreaks", "Outbreaks to plan on. Unset, the solver decides."),
    ] = _follows(_default_samples)
    effort: Annotated[
        Annotated[float, Field(ge=0.1, le=100)],
        About("plan", "Effort", "More effort takes longer, and may find a better plan."),
    ] = 1.0
    time_limit: Annotated[
        Annotated[float, Field(gt=0, le=1e7)],
        About("plan", "Time limit (s)", "After this long the solver gives its best plan so far."),
    ] = 60.0
    backend: Annotated[
        str, About("plan", "Back end", "What solves the programs: highs, or one that PuLP finds.")
    ] = "highs"
    eval_samples: Annotated[
        Annotated[int, Field(ge=2), _at_most(limits.EVAL_SAMPLES)],
        About("outcome", "Test outbreaks", "Fresh outbreaks to test on. More narrow the interval."),
    ] = 2000
    sample_seed: Annotated[
        Seed | None,
        About("plan", "Solver's seed", "Draws other outbreaks to plan on, for the same network."),
    ] = None
    seed: Annotated[
        Seed,
        About("network", "Seed", "The same seed gives the same network, cases and result."),
    ] = 0

    def __init__(self, /, **settings: Any) -> None:
        """A setting given as None counts as not given."""
        given = {name: value for name, value in settings.items() if value is not None}
        check_names(settings)
        for name, value in given.items():
            if isinstance(value, bool) and name not in SWITCHES:
                raise InputError(f"{name} cannot be {str(value).lower()}.")
        try:
            super().__init__(**given)
        except ValidationError as error:
            raise _plain(error) from None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        for rivals in RIVALS:
            given = [name for name in rivals if getattr(self, name) not in (None, ())]
            if len(given) > 1:
                raise ValueError(f"Give {given[0]} or {given[1]}, not both.")
        if self.nodes and not self.synthetic:
            raise ValueError("nodes sets the size of a synthetic network: give synthetic too.")
        if self.synthetic and self.range_km:
            raise ValueError("A synthetic network has no kilometres: give beta, not range_km.")
        for name in NETWORK_FILE_SETTINGS:
            if getattr(self, name) is not None and not self.network:
                raise ValueError(f"{name} applies to a network file: give network too.")
        # Each of these stands in for a rival that is declared after it.
        filled: dict[str, Any] = {}
        if not self.network and self.alpha is None and self.contacts is None:
            filled["contacts"] = DEFAULT_CONTACTS
        if not (self.network or self.synthetic or self.beta or self.range_km):
            filled["range_km"] = DEFAULT_RANGE_KM
        elsewhere = self.cases_file or self.case_ids or self.topologies or self.network
        if self.cases is None and not elsewhere:
            filled["cases"] = self.default_cases
        self.__dict__.update(filled)
        return self

    @property
    def default_cases(self) -> str:
        return "10%" if self.preset == "paper" else "1%"

    def given(self) -> dict[str, Any]:
        """The settings that were not left to their defaults."""
        return {name: getattr(self, name) for name in SETTINGS if name in self.model_fields_set}

    def replace(self, **changes: Any) -> "Scenario":
        """A copy with some settings changed, or returned to their defaults by None.

        Defaults follow the change, and a change displaces its rivals. A new preset displaces
        every setting that a preset governs.
        """
        return Scenario(**overridden(self.given(), changes))

    def without_defaults(self) -> "Scenario":
        """The same run, with only those settings given that differ from their defaults."""
        lean = self
        for name in reversed(self.given()):
            with contextlib.suppress(InputError):
                lean = trial if (trial := lean.replace(**{name: None})) == self else lean
        return lean

    def to_dict(self) -> dict[str, Any]:
        """Every setting, so that a later change of a default cannot change the result."""
        return {"format": FORMAT, **self.model_dump(mode="json")}

    def key(self, stage: Stage) -> tuple[Any, ...]:
        """The values that a stage's result depends on."""
        upto = STAGES[: STAGES.index(stage) + 1]
        return tuple(getattr(self, name) for name, it in SETTINGS.items() if it.stage in upto)

    def files(self) -> dict[str, str]:
        return {name: path for name in FILE_SETTINGS if (path := getattr(self, name))}


SETTINGS: dict[str, About] = {
    name: next(note for note in field.metadata if isinstance(note, About))
    for name, field in Scenario.model_fields.items()
}
FILE_SETTINGS = tuple(name for name, about in SETTINGS.items() if about.is_file)


def check_names(names: Iterable[str]) -> None:
    for name in names:
        if name not in SETTINGS:
            close = difflib.get_close_matches(name[:50], SETTINGS, n=1)
            hint = f" Did you mean {close[0]!r}?" if close else ""
            raise InputError(f"There is no setting called {name[:50]!r}.{hint}")


def overridden(settings: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`settings` with `changes` laid over them, as `Scenario.replace` describes."""
    made = {name for name, value in changes.items() if value not in (None, (), [])}
    displaced = {name for rivals in RIVALS if made.intersection(rivals) for name in rivals}
    if "preset" in made and changes["preset"] != settings.get("preset", "default"):
        displaced.update(PRESET_SETTINGS)
    if "synthetic" in displaced:
        displaced.update([] if "synthetic" in made else ["nodes"])
        displaced.update([] if "network" in made else NETWORK_FILE_SETTINGS)
        displaced.update(["range_km"] if "synthetic" in made else [])
    return {name: value for name, value in settings.items() if name not in displaced} | {**changes}


def count_of(amount: int | str, size: int) -> int:
    """Nodes, from a count or a percentage of `size`. Percentages round down."""
    return amount if isinstance(amount, int) else math.floor(Fraction(amount[:-1]) * size / 100)


def _plain(error: ValidationError) -> InputError:
    first = error.errors()[0]
    message = first["msg"].removeprefix("Value error, ").removeprefix("Input ")
    if not first["loc"]:
        return InputError(message)
    name, value = first["loc"][0], repr(first["input"])[:60]
    if first["type"] == "less_than_equal" and first["ctx"]["le"] > 1:
        return LimitError(f"{name} is {value}, past the limit of {first['ctx']['le']:,.0f}.")
    return InputError(f"{name} {message}, but is {value}.")
