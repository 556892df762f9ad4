"""Expands a command line's overrides into those of each run of a sweep."""

import glob
import itertools
import math
import os
import re
from pathlib import Path

from hydra.core.override_parser.types import Quote, QuotedString

from harness.config import catalogue, sweep_functions
from harness.config.sweep_functions import require_few_runs, spelled, values_of
from harness.graph.formats.archives import graph_files
from harness.support.errors import InputError
from harness.support.files import user_path

# Their values are the user's text. Hydra's grammar would refuse `my graph (2).csv`, and change `007`.
_TEXT_KEYS = (
    "graph.path",
    "graph.separator",
    "graph.member",
    "algorithm.binary",
    "graph_folder",
    "out",
    "root",
)
_BARE_NAMES = re.compile(r"""\[(?!\s*['"])(?:(?!,\s*['"])[^\[\]])+\]""")  # a list of columns without quotes
_HYDRA_SYNTAX = re.compile(rf"""['"].*['"]|({"|".join(sweep_functions.NAMES)})\(.*\)""")


class SeveralValuesError(InputError):
    """Only `run` has a flag that allows them, so only `run` may advise it."""

    def __init__(self, override: str) -> None:
        super().__init__(f"{override} lists several values, and this command takes one")
        self.override = override


def key_of(override: str) -> str:
    return override.partition("=")[0].lstrip("+~")


def expand(overrides: list[str], sweep: bool) -> list[list[str]]:
    """Hydra must be initialised. Of two overrides of one key, the later wins."""
    axes = {key_of(override): alternatives(override, sweep) for override in overrides}
    require_few_runs(math.prod(map(len, axes.values())))
    return [list(point) for point in itertools.product(*axes.values())]


def alternatives(override: str, sweep: bool) -> list[str]:
    """An override for each of its values."""
    prefix, equals, value = override.partition("=")
    key = key_of(override)
    if prefix.startswith("-"):
        advice = "; for a folder, use hydra.searchpath=[file://DIR]" * bool(re.match("-c[dp]|--config", key))
        raise InputError(f"{override!r} is a flag, and no key{advice}")
    if not equals and not prefix.startswith("~"):
        advice = "; a file is given as graph=file graph.path=FILE" * os.path.lexists(override)
        raise InputError(f"{override!r} is not of the form key=value{advice}")
    if not equals:
        return [override]
    if key in _TEXT_KEYS and _is_text(key, value):
        return [f"{prefix}={quoted(text)}" for text in _texts(override, sweep)]
    if key == "graph.columns" and _BARE_NAMES.fullmatch(value):
        names = (name.strip() for name in value[1:-1].split(","))
        items = (name if re.fullmatch("-?[0-9]+", name) else quoted(name) for name in names)
        return [f"{prefix}=[{','.join(items)}]"]
    if key == "columns" and not value.startswith("["):  # one table has them all, so they are never swept
        return [f"{prefix}=[{value}]"]
    values, is_sweep = values_of(override)
    if key in catalogue.GROUPS:
        for name in values:
            if isinstance(name, list | dict):
                raise InputError(f"{override} gives a list where a name is needed; leave out the brackets")
            catalogue.entry(key, "null" if name is None else str(name))  # names an unknown or a damaged one
    if is_sweep and not sweep:
        raise SeveralValuesError(override)
    return [f"{prefix}={spelled(each)}" for each in values]


def _is_text(key: str, value: str) -> bool:
    if value == "null":
        return False
    return not _HYDRA_SYNTAX.fullmatch(value) or (key == "graph.path" and os.path.lexists(value))


def _texts(override: str, sweep: bool) -> list[str]:
    key, value = key_of(override), override.partition("=")[2]
    if key == "graph.path" and sweep:
        return _paths(value)
    if key == "graph.path" and not os.path.lexists(value) and all(map(os.path.lexists, value.split(","))):
        raise SeveralValuesError(override)
    return _labels(value) if key == "root" and sweep else [value]


def _labels(value: str) -> list[str]:
    """A comma within brackets belongs to a label, such as the pair (1, 1)."""
    labels, depth = list[str](), 0
    for part in value.split(","):
        labels.append(f"{labels.pop()},{part}" if depth > 0 else part)
        depth += sum(map(part.count, "([{")) - sum(map(part.count, ")]}"))
    return value.split(",") if depth else labels


def _paths(value: str) -> list[str]:
    """A list's items. A folder or a pattern gives its files, without those that only go with a graph."""
    paths = []
    for text in [value] if _exists(value) else value.split(","):
        path = user_path(text)
        if path.is_dir() or (not path.exists() and re.search(r"[*?[]", text)):
            found = path.iterdir() if path.is_dir() else map(Path, glob.iglob(str(path), recursive=True))  # noqa: PTH207
            files = graph_files(sorted(str(file) for file in found if file.is_file()))
            if not files:
                raise InputError(f"graph.path={text} gives no graph file")
            paths += files
        else:
            paths.append(text)
    return paths


def _exists(text: str) -> bool:
    try:
        return user_path(text).exists()
    except InputError:  # a list can be too long for one name
        return False


def quoted(text: str) -> str:
    without_interpolation = re.sub(r"(\\*)\$\{", r"\1\1\\${", text)
    return str(QuotedString(without_interpolation, Quote.single).with_quotes())
