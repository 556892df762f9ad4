"""The YAML files that the project ships."""

import functools
import importlib.resources
from importlib.resources.abc import Traversable

CONFIG_PACKAGE = "harness.conf"


@functools.cache
def files(group: str) -> dict[str, Traversable]:
    return yaml_in(importlib.resources.files(CONFIG_PACKAGE) / group)


def yaml_in(folder: Traversable) -> dict[str, Traversable]:
    entries = folder.iterdir() if folder.is_dir() else ()
    return {file.name.removesuffix(".yaml"): file for file in entries if file.name.endswith(".yaml")}
