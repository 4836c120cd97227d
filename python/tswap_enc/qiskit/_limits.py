"""When the search for fewer swaps ends, and the best plan so far is taken."""

from types import EllipsisType

DEFAULT_EFFORT = 0.1
"""Counted work, in nominal seconds, so the plan is the same every time."""


def effort_for(effort: float | None | EllipsisType, timeout: float | None) -> float | None:
    """The default applies only if no limit is given, or it would cut a timeout short."""
    if isinstance(effort, EllipsisType):
        return DEFAULT_EFFORT if timeout is None else None
    return effort
