"""LDS: with this many vaccines, who should get them, and how many infections does that avert?"""

from lds.api import run, vaccinate
from lds.errors import InputError, LdsError, LimitError, SolverError
from lds.exports.folder import save
from lds.readers.scenarios import load_scenario
from lds.result import Result
from lds.scenario import Scenario

__all__ = [
    "InputError",
    "LdsError",
    "LimitError",
    "Result",
    "Scenario",
    "SolverError",
    "load_scenario",
    "run",
    "save",
    "vaccinate",
]
