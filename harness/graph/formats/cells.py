"""The numbers in a table of text, and the names above and beside them."""

import itertools
import math
import re
from typing import NamedTuple

import numpy as np

from harness.graph.formats.common import counts_in
from harness.graph.formats.edge_list import fields
from harness.graph.formats.source import Source
from harness.support import host
from harness.support.arrays import Array

Row = list[str]

WIDER_THAN_EDGES = 6  # an edge with a few attributes has fewer fields
_MOST_TITLE_ROWS = 5
_WORDS = {"": 0, "-": 0, ".": 0, "na": 0, "null": 0, "false": 0, "true": 1, "∞": 0}


class Matrix(NamedTuple):
    values: Array
    row_names: Row | None
    column_names: Row | None


def numbers_in(cells: Row) -> Array | None:
    """None if a cell is no number."""
    try:
        return np.array(cells, float)
    except ValueError:
        numbers = [number_in(cell) for cell in cells]
    return None if None in numbers else np.array(numbers, float)


def number_in(cell: str) -> float | None:
    try:
        return _WORDS[cell.lower()] if cell.lower() in _WORDS else float(cell.replace(",", "."))
    except ValueError:
        return None


def matrix_in(source: Source, lenient: bool) -> Matrix | None:
    """None if its rows differ in length, or if it is `lenient` and a cell is no number."""
    records = fields.records(source, fields.separator_of(source), wide=True)
    leading = list(itertools.islice(records, _MOST_TITLE_ROWS + 2))
    records = itertools.chain(leading[title_rows([row for _, row in leading]) :], records)
    opening = list(itertools.islice(records, 2))
    if len(opening) < 2:
        return None
    if 0 < len(counts_in(" ".join(opening[0][1]))) < min(3, len(opening[1][1]) - 1):  # its size
        opening = [opening[1], *itertools.islice(records, 1)]
    (_, first), heads, rows = opening[0], list[str](), list[Array]()
    for line, row in itertools.chain(opening[1:], records):
        if (numbers := numbers_in(row[1:])) is None:
            if lenient:
                return None
            stray = next(cell for cell in row[1:] if number_in(cell) is None)
            raise source.error(f"the cell {stray[:40]!r} of the matrix is no number", line)
        heads.append(row[0])
        rows.append(numbers)
        if math.log2(len(rows)).is_integer():
            with source.blamed():
                host.require_memory(32 * len(rows) * max(len(first), len(row)), "its matrix")
    return _framed(source, first, heads, rows) if rows else None


def title_rows(rows: list[Row]) -> int:
    """Words above a table, in fewer cells than half of its own."""
    widest = max(map(len, rows), default=0)
    titles = itertools.takewhile(lambda row: 2 * len(row) <= widest and number_in(row[0]) is None, rows)
    return min(len(list(titles)), _MOST_TITLE_ROWS)


def _framed(source: Source, first: Row, heads: Row, rows: list[Array]) -> Matrix | None:
    """From the first row, and the first cell and the other cells of each further one."""
    widest, top, left = max(map(len, rows)), numbers_in(first[1:]), numbers_in(heads)
    has_corner = not first[0] or (number_in(first[0]) is None and sorted(first[1:]) == sorted(heads))
    is_short = len(first) == widest  # R writes no corner
    is_numbered = counts_up(first) and len(first) == len(rows) > 2
    has_header = source.options.header
    if has_header is None:
        has_header = top is None or (has_corner and len(rows) > 1) or is_short or is_numbered
    if not has_header:
        if top is None:
            return None
        heads, rows, left = [first[0], *heads], [top, *rows], numbers_in([first[0], *heads])
    strays = [cell for cell in heads if number_in(cell) is None]
    if 0 < 2 * len(strays) < len(heads) and widest > 2 and not has_header:
        raise source.error(f"the cell {strays[0][:40]!r} of the matrix is no number")
    has_index = left is None or (has_header and (has_corner or is_short))
    has_index |= counts_up(heads) and len(heads) == widest > 2 and not has_header
    width = len(first) - 1 + (has_header and is_short)
    if any(len(row) > width or (len(row) < width and not (has_header and has_index)) for row in rows):
        return None  # only names above and beside show that a row ends in empty cells
    values = np.zeros((len(rows), width + (not has_index)))
    for at, row in enumerate(rows):
        values[at, (not has_index) :][: len(row)] = row
    if not has_index:
        values[:, 0] = left
    first, heads = ([re.sub(r"^(\d+)\.0+$", r"\1", name) for name in each] for each in (first, heads))
    column_names = first[has_index and not is_short :] if has_header else None
    return Matrix(values, heads if has_index else None, column_names) if values.size else None


def counts_up(cells: Row) -> bool:
    return any(cells == [str(first + at) for at in range(len(cells))] for first in (0, 1))
