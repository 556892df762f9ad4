"""The Python in a paper's file, and how its figures are written."""

import functools
import re
from types import CodeType
from typing import Any


@functools.cache
def parsed(expression: str) -> CodeType:
    return compile(f"({expression})", "the paper's file", "eval")


def evaluate(expression: Any, names: dict[str, Any]) -> Any:
    """A paper's file is trusted as a plugin is."""
    return eval(parsed(str(expression)), dict(names))


def filled(template: Any, names: dict[str, Any]) -> str:
    return re.sub(r"\{([^{}]+)\}", lambda part: str(evaluate(part[1], names)), str(template))


def shown(figure: float) -> str:
    return f"{figure:.3g}" if abs(figure) < 999.5 else f"{figure:,.0f}"


def listed(texts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))
