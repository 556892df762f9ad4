"""Imports a library that only one of the project's extras installs."""

import importlib
from typing import Any

from harness.support.errors import InputError


def imported(module: str, extra: str, purpose: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(f"{purpose} needs {module}; pip install 'bfs-harness[{extra}]'") from None
