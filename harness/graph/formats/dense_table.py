"""A table of text that is a matrix, perhaps with names round it, or that has sources above targets."""

import itertools
import math
import re
from typing import NamedTuple

import numpy as np

from harness.graph.formats import matrices
from harness.graph.formats.common import counts_in, named_graph
from harness.graph.formats.edge_list import fields, names
from harness.graph.formats.readings import Fit, Reading
from harness.graph.formats.scanner import whole_number
from harness.graph.formats.source import Source
from harness.graph.graph import Graph
from harness.support import host
from harness.support.arrays import Array

Row = list[str]

_WIDER_THAN_EDGES = 6  # an edge with a few attributes has fewer fields
_MOST_TITLE_ROWS = 5
_WORDS = {"": 0, "-": 0, ".": 0, "na": 0, "null": 0, "false": 0, "true": 1, "∞": 0}


class _Matrix(NamedTuple):
    values: Array
    row_names: Row | None
    column_names: Row | None


def fitting(source: Source) -> Reading | None:
    """Only a table with few rows for its width, or with little but zeros and ones, is read whole."""
    separator = fields.separator_of(source)
    sample = [row for line in fields.first_lines(source) if (row := fields.split(line, separator))]
    sample = sample[_title_rows(sample) :]
    if len(sample) < 2 or any(map(names.named_ends, sample[:1])):
        return None
    if len(sample) <= 4 and (found := _as_two_rows(source)):
        return found
    width = max(map(len, sample))  # of lines that were cut short, perhaps within a number
    if (
        len(sample) > 3
        and set(np.diff(list(map(len, sample)))) in ({1}, {-1})
        and "0" in sample[0] + sample[-1]
        and any(len(set(row)) < len(row) for row in sample)
    ):
        raise source.error("each row is one longer or shorter, as in half a matrix; write the whole matrix")
    cells = _numbers([cell for row in sample[1:] for cell in row[1 : -1 if width > 100 else None]])
    if cells is None or not len(cells):
        return None
    is_sparse = width > 2 and (matrices.has_only_marks(cells) or np.mean(cells == 0) > 0.4)
    has_ends = any(_are_edges([row[at : at + 2] for row in sample[1:]], 0.5) for at in (0, 1))
    is_named = not sample[0][0] or _numbers([row[0] for row in sample[1:]]) is None
    if len(sample) > width + 2 and width < 100 and not (is_sparse and (is_named or not has_ends)):
        return None
    matrix = _matrix_in(source, lenient=True)
    return matrix and _judged(matrix)


def read(source: Source) -> Graph:
    if source.options.layout == "transposed":
        return _transposed(source)
    matrix = _matrix_in(source, lenient=False)
    if matrix is None:
        raise source.error("its rows differ in length, so it is no matrix, or a truncated one")
    return matrices.graph_of(source, matrix.values, 0, matrix.row_names, matrix.column_names)


def _judged(matrix: _Matrix) -> Reading | None:
    values, row_names, column_names = matrix
    rows, columns = values.shape
    is_edge_list = matrices.is_whole(values[:, :2]) and _are_edges(values[:, :2].tolist(), 1)
    is_framed = bool(row_names and column_names)
    if rows == columns:
        signs = matrices.adjacency_signs(values)
        what = f"it may be an adjacency matrix, being {rows} by {rows}" + "".join(
            f", with {sign}" for sign in signs[:1]
        )
        if row_names and column_names and sorted(row_names) == sorted(column_names):
            return Reading(
                Fit.ALONE, f"{what}, whose rows and columns have the same names", "graph.layout=matrix"
            )
        if (
            (values < 0).any()
            and matrices.has_only_marks(values)
            and not values.sum(axis=0).any()
            and rows > 2
        ):
            return Reading(Fit.UNCLEAR, "it may be an incidence matrix with signs", "graph.layout=incidence")
        if is_framed and "symmetry" in signs and not _are_default_names(column_names or []):
            return Reading(
                Fit.UNCLEAR, f"{what}, but its two sides differ in their names", "graph.layout=matrix"
            )
        if not is_framed or _are_default_names(column_names or []):
            fit = _fit_of_square(values, signs, is_edge_list)
            return fit and Reading(fit, what, "graph.layout=matrix")
    is_sparse = matrices.has_only_marks(values) or (columns > 3 and np.mean(values == 0) > 0.4)
    is_plain = is_edge_list or (matrices.is_whole(values[:, :2]) and _are_edges(values[:, :2].tolist(), 0.5))
    if columns > 2 - is_framed and is_sparse and (matrices.has_only_marks(values) or not is_plain):
        what, key = matrices.two_sided((rows, columns), matrices.entries_of(values), is_framed)
        cut = ", or an adjacency matrix that is cut short" * (rows < columns and not is_framed)
        return Reading(
            Fit.UNCLEAR if max(rows, columns) > 3 or is_framed else Fit.TOO, f"it may be {what}{cut}", key
        )
    if columns >= _WIDER_THAN_EDGES and rows < columns and (is_framed or not column_names):
        what, key = matrices.two_sided((rows, columns), matrices.entries_of(values), is_framed)
        return Reading(Fit.TOO if is_edge_list else Fit.UNCLEAR, f"it may be {what}", key)
    return None


def _are_default_names(cells: Row) -> bool:
    """As pandas and R give them: 0, 1, 2 or V1, V2, V3."""
    return _counts_up([cell.lstrip("VX") for cell in cells])


def _fit_of_square(values: Array, signs: list[str], is_edge_list: bool) -> Fit | None:
    size, has_fractions = len(values), not matrices.is_whole(values[:, :2])
    if size < 3:
        return Fit.ALONE if has_fractions and signs else None
    if size >= _WIDER_THAN_EDGES:
        return Fit.ALONE if signs or not is_edge_list else Fit.TOO
    if signs:
        return Fit.TOO if is_edge_list or (size == 3 and values.diagonal().any()) else Fit.ALONE
    return Fit.TOO if size > 3 or has_fractions or np.count_nonzero(values) <= 6 else None


def _are_edges(pairs: list[list[str]] | list[list[float]], share: float) -> bool:
    """Whether so many of the pairs are neither loops nor repeated."""
    return len({tuple(pair) for pair in pairs if len(set(pair)) == 2}) >= share * len(pairs)


def _numbers(cells: Row) -> Array | None:
    """None if a cell is no number."""
    try:
        return np.array(cells, float)
    except ValueError:
        numbers = [_number(cell) for cell in cells]
    return None if None in numbers else np.array(numbers, float)


def _number(cell: str) -> float | None:
    try:
        return _WORDS[cell.lower()] if cell.lower() in _WORDS else float(cell.replace(",", "."))
    except ValueError:
        return None


def _matrix_in(source: Source, lenient: bool) -> _Matrix | None:
    """None if its rows differ in length, or if it is `lenient` and a cell is no number."""
    records = fields.records(source, fields.separator_of(source), wide=True)
    leading = list(itertools.islice(records, _MOST_TITLE_ROWS + 2))
    records = itertools.chain(leading[_title_rows([row for _, row in leading]) :], records)
    opening = list(itertools.islice(records, 2))
    if len(opening) < 2:
        return None
    if 0 < len(counts_in(" ".join(opening[0][1]))) < min(3, len(opening[1][1]) - 1):  # its size
        opening = [opening[1], *itertools.islice(records, 1)]
    (_, first), heads, rows = opening[0], list[str](), list[Array]()
    for line, row in itertools.chain(opening[1:], records):
        if (numbers := _numbers(row[1:])) is None:
            if lenient:
                return None
            stray = next(cell for cell in row[1:] if _number(cell) is None)
            raise source.error(f"the cell {stray[:40]!r} of the matrix is no number", line)
        heads.append(row[0])
        rows.append(numbers)
        if math.log2(len(rows)).is_integer():
            with source.blamed():
                host.require_memory(32 * len(rows) * max(len(first), len(row)), "its matrix")
    return _framed(source, first, heads, rows) if rows else None


def _title_rows(rows: list[Row]) -> int:
    """Words above a table, in fewer cells than half of its own."""
    widest = max(map(len, rows), default=0)
    titles = itertools.takewhile(lambda row: 2 * len(row) <= widest and _number(row[0]) is None, rows)
    return min(len(list(titles)), _MOST_TITLE_ROWS)


def _framed(source: Source, first: Row, heads: Row, rows: list[Array]) -> _Matrix | None:
    """From the first row, and the first cell and the other cells of each further one."""
    widest, top, left = max(map(len, rows)), _numbers(first[1:]), _numbers(heads)
    has_corner = not first[0] or (_number(first[0]) is None and sorted(first[1:]) == sorted(heads))
    is_short = len(first) == widest  # R writes no corner
    is_numbered = _counts_up(first) and len(first) == len(rows) > 2
    has_header = source.options.header
    if has_header is None:
        has_header = top is None or (has_corner and len(rows) > 1) or is_short or is_numbered
    if not has_header:
        if top is None:
            return None
        heads, rows, left = [first[0], *heads], [top, *rows], _numbers([first[0], *heads])
    if (
        left is None
        and widest > 2
        and not has_header
        and 0 < 2 * len(strays := [cell for cell in heads if _number(cell) is None]) < len(heads)
    ):
        raise source.error(f"the cell {strays[0][:40]!r} of the matrix is no number")
    has_index = left is None or (has_header and (has_corner or is_short))
    has_index |= _counts_up(heads) and len(heads) == widest > 2 and not has_header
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
    return _Matrix(values, heads if has_index else None, column_names) if values.size else None


def _counts_up(cells: Row) -> bool:
    return any(cells == [str(first + at) for at in range(len(cells))] for first in (0, 1))


def _two_rows(source: Source) -> list[Row]:
    """Without the names or numbers that pandas puts above and before them."""
    rows = [
        row for _, row in itertools.islice(fields.records(source, fields.separator_of(source), wide=True), 5)
    ]
    if len(rows) > 2 and (source.options.header or _counts_up(rows[0][not rows[0][0] :])):
        is_indexed = not rows[0][0]
        if is_indexed or len(rows) == 3 < len(rows[0]):
            return [row[is_indexed:] for row in rows[1:]]
    is_named = len(rows) > 1 and names.named_ends([row[0] for row in rows]) == (0, 1)
    return [row[is_named:] for row in rows]


def _as_two_rows(source: Source) -> Reading | None:
    rows = _two_rows(source)
    if len(rows) not in (2, 3) or len(set(map(len, rows))) > 1 or len(rows[0]) <= len(rows):
        return None
    are_whole = {whole_number(cell) is not None for row in rows[:2] for cell in row[:1000]}
    is_wide = len(rows[0]) >= _WIDER_THAN_EDGES
    if len(are_whole) > 1 or {cell for row in rows[:2] for cell in row[:1000]} <= {"0", "1", "-1"}:
        return None
    if are_whole == {False} and (
        len(rows) == 3 or not _share_labels(*rows) or any(cell[:1].isdigit() for cell in rows[1])
    ):
        return None
    if len(rows) == 3:
        what = "its three long rows may be sources, targets and weights"
        return Reading(Fit.UNCLEAR, what, "graph.layout=transposed") if is_wide else None
    what = f"its two rows of {len(rows[0])} labels may be sources above targets"
    are_linked = len(set(rows[0]) & set(rows[1])) > 1 and not _agree(*rows)
    is_clear = are_whole == {True} and is_wide and (are_linked or len(rows[0]) > 2 * _WIDER_THAN_EDGES)
    return Reading(Fit.ALONE if is_clear else Fit.TOO, what, "graph.layout=transposed")


def _agree(first: Row, second: Row) -> bool:
    """In some place, as two edges' attributes do. Sources above targets would make that a loop."""
    return any(map(str.__eq__, first, second))


def _share_labels(first: Row, second: Row) -> bool:
    """A label that is in both in one place may be an attribute."""
    return bool(set(first) & {label for label, above in zip(second, first, strict=True) if label != above})


def _transposed(source: Source) -> Graph:
    rows = _two_rows(source)
    if len(rows) not in (2, 3) or len(rows[0]) != len(rows[1]):
        raise source.error("expected a row of sources, and one of as many targets")
    index: dict[str, int] = {}
    sources, targets = (
        np.array([index.setdefault(cell, len(index)) for cell in row], np.int32) for row in rows[:2]
    )
    numbers = [whole_number(cell) for cell in index]
    labels = list(index) if None in numbers or source.options.labels else list(map(str, numbers))
    return named_graph(source, labels, (sources, targets), directed=True, assumed=True)
