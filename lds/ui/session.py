"""All that one visitor's session holds, and the address bar that mirrors its scenario."""

import time
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from lds.errors import InputError, LdsError
from lds.readers.scenarios import from_query, to_query
from lds.readers.sources import Source
from lds.result import Result
from lds.scenario import Scenario
from lds.studies.compare import Pin

VIEW_PARAMETERS = ("show", "level")
"""These say what is on screen, and are no part of the scenario."""
NETWORK_SOURCES = ("state", "synthetic", "network", "places")
ADDRESS_LAG_SECONDS = 3
"""For this long, a browser may still send the address that we have just replaced."""


@dataclass
class Session:
    scenario: Scenario = field(default_factory=Scenario)
    uploads: dict[str, Source] = field(default_factory=dict)
    """By the name that the scenario calls them."""
    problem: str | None = None
    """Why the last link, file or change was not taken."""
    shown: Result | None = None
    shown_for: Any = None
    pins: dict[str, Pin] = field(default_factory=dict)
    address: dict[str, list[str]] = field(default_factory=dict)
    address_of: Scenario | None = None
    replaced_at: float = -ADDRESS_LAG_SECONDS

    def open_file(self, name: str) -> Source:
        """The dashboard's only way to a file, so that no setting can reach a path or a URL."""
        if name not in self.uploads:
            raise InputError(f"The scenario needs the file {name!r}. Upload it on 'Your data'.")
        return self.uploads[name]

    def adopt(self, scenario: Scenario) -> None:
        """Defaults stay free to follow the model, but a chosen budget must outrank a file's."""
        self.scenario, self.problem = scenario.without_defaults(), None
        if scenario.network and "budget" in scenario.model_fields_set:
            self.scenario = self.scenario.replace(budget=scenario.budget)

    def unpin(self, name: str) -> None:
        self.pins.pop(name, None)

    def change(self, **changes: Any) -> None:
        """Apply a control's change, or keep the settings and say why not."""
        old = self.scenario
        try:
            new = old.replace(**changes)
            if new.key("network") != old.key("network"):
                new = new.replace(**_carried_over(old, new, changes))
        except LdsError as error:
            self.problem = str(error)
        else:
            self.adopt(new)

    def follow_address(self) -> None:
        """Take the scenario from a newly opened link, and otherwise write it to the address."""
        query = {name: st.query_params.get_all(name) for name in st.query_params}
        views = {name: query.pop(name) for name in VIEW_PARAMETERS if name in query}
        settled = time.monotonic() - self.replaced_at > ADDRESS_LAG_SECONDS
        untouched = self.address_of in (None, self.scenario)
        if query and query != self.address and settled and untouched:
            try:
                self.adopt(from_query(query))
            except LdsError as error:
                # The damaged link stays in the address bar, so that it can be mended.
                self.problem = f"This link could not be opened, so it is not what you see. {error}"
                self.address, self.address_of = query, self.scenario
                return
        if self.address_of != self.scenario or query != self.address:
            self.address, self.address_of = to_query(self.scenario), self.scenario
            if query != self.address:
                st.query_params.from_dict(self.address | views)
                self.replaced_at = time.monotonic()


def _carried_over(old: Scenario, new: Scenario, changes: dict[str, Any]) -> dict[str, Any]:
    """On screen a budget is in doses and cases are places on a map, which a new network upsets."""
    carried: dict[str, Any] = {}
    if isinstance(new.budget, int) and new.scale != old.scale and "budget" not in changes:
        carried["budget"] = round(new.budget * old.scale / new.scale)
    if any(getattr(new, name) != getattr(old, name) for name in NETWORK_SOURCES):
        carried |= dict.fromkeys(["cases_in", "case_ids", "cases_file", "topologies"])
    elif not new.network and (new.scale, new.seed, new.preset) != (old.scale, old.seed, old.preset):
        carried["case_ids"] = None
    return carried


def current() -> Session:
    if "session" not in st.session_state:
        st.session_state["session"] = Session()
    return st.session_state["session"]


def put(key: str, value: Any) -> None:
    st.session_state[key] = value


def hold(key: str, value: Any) -> str:
    """Make the widget with this key show `value`, and return the key.

    It is set on every run: on a new page the widget is new, and would show its default.
    """
    put(key, value)
    return key


def value(key: str, default: Any = None) -> Any:
    return st.session_state.get(key, default)
