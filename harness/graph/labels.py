"""Finds a vertex by its label, which may be any hashable value, or by that label's text."""

import ast
import contextlib
import numbers
import re
import sys
import warnings
from collections import Counter
from collections.abc import Hashable
from functools import cached_property
from typing import Any

import numpy as np

from harness.support.arrays import Array
from harness.support.errors import InputError, nearest, type_name

_MOST_COMPARED = 100_000  # labels among which the nearest spelling is sought
_INTEGERS = (int, np.int64, np.int32)  # the usual roots, which need no further look


def is_missing(value: Any) -> bool:
    """None, NaN, NaT, pandas' NA or a masked item."""
    if value is None or value is np.ma.masked or value is getattr(sys.modules.get("pandas"), "NA", None):
        return True
    with contextlib.suppress(Exception):  # an array has no one answer
        return isinstance(value, Hashable) and bool(value != value)
    return False


def is_hashable(value: Any) -> bool:
    """A tuple that holds a list is a `Hashable`, and has no hash."""
    try:
        hash(value)
    except TypeError:
        return False
    return True


class IntegerLabels:
    def __init__(self, labels: Array) -> None:
        self._labels = labels

    def index_of(self, label: Any) -> int:
        number = int(label) if type(label) in _INTEGERS else _whole_number(_one_label(label))
        index = 0 if number is None else self._nearest_index(number)
        if self._labels.item(index) == number:
            return index
        if number is None:
            span = f"{self._labels.min()} to {self._labels.max()}"
            raise InputError(
                f"root {label!r} is not in the graph, whose labels are whole numbers from {span}"
            )
        raise InputError(f"root {number} is not in the graph; the nearest label is {self._labels[index]}")

    def text_of(self, index: int) -> str:
        return str(self._labels.item(index))

    def _nearest_index(self, number: int) -> int:
        labels = self._labels
        guess = number - labels.item(0)  # right whenever the labels are consecutive
        if 0 <= guess < len(labels) and labels.item(guess) == number:
            return int(guess)
        limits = np.iinfo(labels.dtype)
        key = labels.dtype.type(min(max(number, limits.min), limits.max))
        guess = min(int(labels.searchsorted(key)), len(labels) - 1)  # right whenever they ascend
        if labels.item(guess) == number:
            return guess
        above = int(np.searchsorted(labels, key, sorter=self._order))
        around = self._order[max(above - 1, 0) : above + 1]
        return int(min(around, key=lambda index: abs(labels.item(index) - number)))

    @cached_property
    def _order(self) -> Array:
        return np.argsort(self._labels, kind="stable")


class ObjectLabels:
    """A label that equals the one asked for always wins over one that is only spelled like it."""

    def __init__(self, labels: Array) -> None:
        self._labels = labels
        self._indices = {label: index for index, label in enumerate(labels)}

    def index_of(self, label: Any) -> int:
        try:
            return self._indices[label]
        except (KeyError, TypeError):
            plain = _one_label(label)
        if isinstance(plain, str):
            if plain not in self._indices and plain in self._indices_by_text:
                return self._indices_by_text[plain]
            readings = [plain, *_literal(plain)]
        else:
            number = _whole_number(plain)
            readings = [plain, str(label), *[str(number)] * (number is not None)]
        for reading in readings:
            if reading in self._indices:
                return self._indices[reading]
        raise self._absent(label)

    def text_of(self, index: int) -> str:
        return self._texts[index]

    @cached_property
    def _texts(self) -> list[str]:
        """Each is another, and fits a run file. Beside the text "1", the number 1 is "int(1)"."""
        texts = [str(label) for label in self._labels]
        counts, taken = Counter(texts), set(texts)
        for index, (label, text) in enumerate(zip(self._labels, texts, strict=True)):
            storable = text.encode(errors="backslashreplace").decode().replace("\0", r"\x00")
            if storable != text or (counts[text] > 1 and not isinstance(label, str)):
                own = storable if storable != text else f"{type(label).__name__}({text})"
                texts[index] = f"{own} #{index}" if own in taken else own
                taken.add(texts[index])
        return texts

    @cached_property
    def _indices_by_text(self) -> dict[str, int]:
        spellings = {repr(each): at for at, each in enumerate(self._labels) if not isinstance(each, str)}
        return spellings | {text: index for index, text in enumerate(self._texts)}

    def _absent(self, label: Any) -> InputError:
        labels = {str(each): each for each in self._labels[:_MOST_COMPARED]}
        match = labels[nearest(str(label), labels) or ""]
        remark = ""
        if str(match) == str(label):
            remark = ", which prints alike but is not equal to it"
        elif isinstance(label, str) and label in str(match).split(","):
            remark = "; in a sweep, a label with a comma needs quotes"
        return InputError(f"root {label!r} is not in the graph; the nearest label is {match!r}{remark}")


def _one_label(label: Any) -> Any:
    """As Python's own type, if it is NumPy's."""
    if isinstance(label, np.ndarray) and not label.ndim:
        label = label[()]
    if is_missing(label):
        raise InputError(f"root is {label!r}, a missing value; give a label, such as graph.labels[0]")
    if not is_hashable(label):
        raise InputError(
            f"root is one label, and a {type_name(label)} cannot be one; "
            "search from each root in turn, and give a label with several parts as a tuple"
        )
    return label.item() if isinstance(label, np.generic) else label


def _whole_number(label: Any) -> int | None:
    with contextlib.suppress(ValueError, TypeError, ArithmeticError):
        if isinstance(label, str):
            return int(re.sub(r"\.0*$", "", label))
        if isinstance(label, numbers.Number) and int(label) == label:  # type: ignore[call-overload]
            return int(label)  # type: ignore[call-overload, no-any-return]
    return None


def _literal(text: str) -> list[Hashable]:
    """The value that Python would read, so that `(1,1)` finds the label (1, 1)."""
    with contextlib.suppress(Exception), warnings.catch_warnings(action="ignore"):
        if is_hashable(value := ast.literal_eval(text)):
            return [value]
    return []
