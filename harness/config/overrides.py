"""Expands a command line's overrides into those of each run of a sweep."""

import itertools
import re
from pathlib import Path
from typing import Any

from hydra.core.global_hydra import GlobalHydra
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import HydraException

from harness.config import catalogue
from harness.support.errors import InputError

# Their values are the user's text. Hydra's grammar would refuse `my graph (2).csv`, and change `007`.
_TEXT_KEYS = ("graph.path", "graph.separator", "algorithm.binary", "out", "root")
_HYDRA_SYNTAX = re.compile(r"""['"].*['"]|(choice|range)\(.*\)""")


def key_of(override: str) -> str:
    return override.partition("=")[0].lstrip("+~")


def expand(overrides: list[str], sweep: bool) -> list[list[str]]:
    """Hydra must be initialised. Of two overrides of one key, the later wins."""
    parser = OverridesParser.create(config_loader=GlobalHydra.instance().config_loader())
    axes = {key_of(override): _alternatives(parser, override, sweep) for override in overrides}
    return [list(point) for point in itertools.product(*axes.values())]


def _alternatives(parser: Any, override: str, sweep: bool) -> list[str]:
    prefix, equals, value = override.partition("=")
    key = key_of(override)
    if not equals and not prefix.startswith("~"):
        raise InputError(
            f"{override!r} is not of the form key=value; a file is given as graph=file graph.path=FILE"
        )
    if key in _TEXT_KEYS and value != "null" and not _HYDRA_SYNTAX.fullmatch(value):
        is_list = (
            sweep and key in ("graph.path", "root") and not (key == "graph.path" and Path(value).exists())
        )
        return [f"{prefix}={quoted(text)}" for text in (value.split(",") if is_list else [value])]
    try:
        (parsed,) = parser.parse_overrides([override])
        if parsed.is_sweep_override() and not sweep:
            raise InputError(f"{override} lists several values; add -m to sweep over them")
        values = list(parsed.sweep_string_iterator()) if parsed.is_sweep_override() else [value]
    except HydraException as error:
        raise InputError(f"cannot understand {override!r}: {str(error).splitlines()[0]}") from None
    if not values:
        raise InputError(f"{override} gives no values")
    if key in catalogue.GROUPS:
        for name in values:
            catalogue.entry(key, name.strip("'\""))  # names an unknown or a damaged one
    return [f"{prefix}{equals}{text}" for text in values]


def quoted(text: str) -> str:
    without_interpolation = re.sub(r"(\\*)\$\{", r"\1\1\\${", text)
    return str(QuotedString(without_interpolation, Quote.single).with_quotes())
