"""Survivable traffic grooming under double-link failures.

>>> plan = stg2_lab.solve("links.csv", demands="demands.csv")
>>> pandas.DataFrame(plan.lightpaths)

The functions do what the commands of the same names do, and their keywords are those commands' flags.
"""

from ._errors import Error, InputError, InvalidPlanError, NoPlanError, Note, RunError
from ._grids import read_results, run
from ._instance import Instance, generate, load
from ._native import VERSION as __version__
from ._plan import Plan, read_listing, read_plan
from ._solving import bound, improve, solve

__all__ = [
    "Error",
    "InputError",
    "Instance",
    "InvalidPlanError",
    "NoPlanError",
    "Note",
    "Plan",
    "RunError",
    "__version__",
    "bound",
    "generate",
    "improve",
    "load",
    "read_listing",
    "read_plan",
    "read_results",
    "run",
    "solve",
]
