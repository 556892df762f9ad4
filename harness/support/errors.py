"""The error for a mistake that the user can mend, and help in wording it."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Bad usage or bad input. The message is one line that names the cause."""


def nearest(given: str, choices: Iterable[str]) -> str | None:
    """The choice that is spelled most like `given`, if there is any choice."""
    matches = difflib.get_close_matches(given, list(choices), n=1, cutoff=0.0)
    return matches[0] if matches else None


def unknown(kind: str, given: str, choices: Iterable[str]) -> InputError:
    match = nearest(given, choices)
    advice = f"the nearest is {match!r}" if match is not None else "there is none to choose from"
    return InputError(f"unknown {kind} {given!r}; {advice}")
