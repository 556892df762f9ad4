"""Whether the ends of an edge list's rows may lie in other columns than those that were read.

Ends share their labels, and an id, a time or a relation shares few with them. The first rows raise a doubt,
and only then is the whole file looked at.
"""

import itertools
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from harness.graph.formats.edge_list import names
from harness.graph.formats.edge_list.ends import Ends
from harness.graph.formats.edge_list.layout import Layout
from harness.graph.formats.readings import Fit, Reading
from harness.graph.formats.scanner import NUMBER, whole_number
from harness.support.arrays import Array

_MOST_COLUMNS = 8
_TIME = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}(?![.\d]).*|\d\d?:\d\d\b.*")
_LISTED_NAMES = ("name", "label", "title")


class _Column:
    """Of the first rows."""

    def __init__(self, texts: tuple[str, ...]) -> None:
        numbers = [whole_number(text) for text in texts]
        is_whole = None not in numbers
        self.values: list[Any] = numbers if is_whole else list(texts)
        self.distinct: set[Any] = set(self.values)
        is_measure = all(NUMBER.fullmatch(text.replace(",", ".")) or _TIME.fullmatch(text) for text in texts)
        self.kind = "whole" if is_whole else "measure" if is_measure else "text"

    @property
    def rises(self) -> bool:
        return self.kind == "whole" and all(low < high for low, high in itertools.pairwise(self.values))

    @property
    def counts_up(self) -> bool:
        return self.rises and self.values[-1] - self.values[0] == len(self.values) - 1

    def may_pair_with(self, other: "_Column") -> bool:
        loops = sum(one == two for one, two in zip(self.values, other.values, strict=True))
        return self.kind == other.kind != "measure" and 4 * loops <= len(self.values)

    def share_in(self, labels: Array) -> float:
        """Of its different values, among the whole file's labels."""
        known = set(labels.tolist()) if labels.dtype == object else None
        if known is not None:
            return sum(str(value) in known for value in self.distinct) / len(self.distinct)
        fitting = [value for value in self.distinct if self.kind == "whole" and 0 <= value < 2**63]
        return int(np.isin(fitting, labels).sum()) / len(self.distinct)


class _Table:
    def __init__(self, layout: Layout, ends: Ends) -> None:
        self.rows, self.skipped = (
            [row[layout.columns[0] :] for _, row in layout.first_rows],
            layout.columns[0],
        )
        self.columns = [
            _Column(texts) for texts in itertools.islice(zip(*self.rows, strict=False), _MOST_COLUMNS)
        ]
        self.header, self.ends = layout.header[self.skipped :], ends

    @cached_property
    def sources(self) -> Array:
        return self.ends.labels_in(0)

    @cached_property
    def targets(self) -> Array:
        return self.ends.labels_in(1)

    def reading(self, evidence: str, first: int, second: int) -> Reading:
        first, second = first + self.skipped + 1, second + self.skipped + 1
        what = f"{evidence}, and the ends may be in columns {first} and {second}"
        return Reading(Fit.TOO, what, f"graph.columns=[{first},{second}]")

    def is_attribute(self, column: int) -> bool:
        return column < len(self.header) and names.is_attribute(self.header[column])


def other_readings(layout: Layout, ends: Ends) -> list[Reading]:
    """The likeliest first."""
    table = _Table(layout, ends)
    if len(table.columns) < 3:
        return list(_as_vertex_table(table))
    if len(table.columns) > 3 and len(ends.labels) <= 3 < ends.count() / len(ends.labels):
        what = f"its first two columns hold only {len(ends.labels)} labels, as a matrix's may"
        return [Reading(Fit.TOO, what, "graph.layout=matrix")]
    lists, others = _as_neighbours(table), list(itertools.islice(_as_other_pair(table), 1))
    if lists is None:
        return others
    reading, is_likeliest = lists
    return [reading, *others] if is_likeliest else [*others, reading]


def other_names(layout: Layout) -> list[Reading]:
    """For a header such as `u,v,from,to`, which names two pairs of ends."""
    pair = names.paired_ends(layout.header)
    if not pair or pair[0] >= min(layout.columns) or set(pair) & set(layout.columns):
        return []
    what = f"{layout.header[pair[0]]!r} and {layout.header[pair[1]]!r} may be the ends too"
    return [Reading(Fit.TOO, what, f"graph.columns=[{pair[0] + 1},{pair[1] + 1}]")]


def _as_vertex_table(table: _Table) -> Iterator[Reading]:
    header = [names.simplified(name) for name in table.header]
    if len(header) == 2 and header[0].endswith("id") and header[1] in _LISTED_NAMES:
        what = "its header is that of a table of vertices, whose edges would be in another file"
        yield Reading(Fit.TOO, what, "graph.path=THAT_FILE")


def _as_neighbours(table: _Table) -> tuple[Reading, bool] | None:
    """A regular graph's adjacency list, or a tree's without its leaves. Also says if it is the likeliest."""
    heads, *others = table.columns
    rows, count = table.rows, len(table.rows)
    if len(heads.distinct) < count or count < 2 or any(map(table.is_attribute, range(len(table.columns)))):
        return None
    if any(other.kind != heads.kind for other in others) or any(len(set(row)) < len(row) for row in rows):
        return None
    listed = set().union(*(other.distinct for other in others))
    is_tree = len(listed) == count * len(others) and len(heads.distinct - listed) == 1
    is_tree &= bool(heads.distinct & others[-1].distinct) or count == 2
    is_closed = 2 * len(others[-1].distinct) >= len(others[0].distinct)
    if not (is_tree or is_closed) or len(table.sources) < table.ends.count():
        return None
    if not is_tree and min(other.share_in(table.sources) for other in others) < 1:
        return None
    what = "each row may be a vertex and its neighbours, since all are labels and none starts two rows"
    is_likeliest = is_tree or len(others) > 2 or not heads.rises or heads.values[-1] <= max(listed)
    return Reading(Fit.TOO, what, "graph.layout=neighbours"), is_likeliest


def _as_other_pair(table: _Table) -> Iterator[Reading]:
    first, second, third = table.columns[:3]
    is_open = not table.is_attribute(2)
    if is_open and second.may_pair_with(third) and (evidence := _leads_the_ends(table)):
        is_later = len(table.columns) > 3 and third.may_pair_with(fourth := table.columns[3])
        is_later = is_later and len(third.distinct & fourth.distinct) > 2 * len(
            second.distinct & third.distinct
        )
        yield table.reading(f"column {table.skipped + 1} {evidence}", 1 + is_later, 2 + is_later)
    if is_open and first.may_pair_with(third) and _is_relation(table):
        yield table.reading(
            f"column {table.skipped + 2} may be a relation, since it has few labels of its own", 0, 2
        )
    if "measure" not in (first.kind, second.kind) and not table.header and not first.counts_up:
        return
    pairs = [
        (len(one.distinct & two.distinct), -at, -other)
        for (at, one), (other, two) in itertools.combinations(enumerate(table.columns), 2)
        if other > 1
        and one.may_pair_with(two)
        and not table.is_attribute(at)
        and not table.is_attribute(other)
        if (at < 2 or not names.is_vertex(table.header[0]) if table.header else at > 0)
    ]
    shared, at, other = max(pairs, default=(0, 0, 0))
    if other and "measure" in (first.kind, second.kind):
        yield table.reading("one of the first two columns holds times or fractions", -at, -other)
    elif other and table.header and (shared or not first.distinct & second.distinct):
        yield table.reading(
            f"the header {', '.join(table.header)[:80]!r} does not name the ends", -at, -other
        )
    elif shared and at < -1 and not first.distinct & second.distinct:
        yield table.reading("its first two columns share no label", -at, -other)


def _leads_the_ends(table: _Table) -> str:
    """What shows that column 1 is an id or a time."""
    first, second, third = table.columns[:3]
    shared = second.distinct & third.distinct
    is_varied = 4 * len(third.distinct) >= len(second.distinct)
    if first.kind != second.kind and (
        shared or first.kind == "measure" or len(first.distinct) < 3 or first.counts_up
    ):
        return "is of another kind than the next two"
    is_path = first.counts_up and second.counts_up and not shared
    if len(first.values) > 1 and first.counts_up and not is_path and len(table.sources) == table.ends.count():
        return "counts the rows"
    if first.rises and shared and is_varied and len(table.sources) == table.ends.count():
        return "rises with every row, as an id or a time does"
    is_apart = 4 * len(first.distinct & second.distinct) <= len(first.distinct)
    if (
        is_apart
        and shared
        and is_varied
        and first.share_in(table.targets) < 0.25 <= third.share_in(table.targets)
    ):
        return "shares few labels with the next, as an id or a time does"
    is_rare = 2 * len(first.distinct) <= len(second.distinct) and 2 * len(table.sources) <= len(table.targets)
    if (
        is_rare
        and shared
        and 2 * len(third.distinct) >= len(second.distinct)
        and third.share_in(table.targets) > 0.6
    ):
        return "has few labels, as a time or a layer does"
    return ""


def _is_relation(table: _Table) -> bool:
    first, second, third = table.columns[:3]
    if first.kind == "text" or second.kind == "text":
        is_apart = not second.distinct & (first.distinct | third.distinct)
        return is_apart and bool(
            first.distinct & third.distinct or len(second.distinct) <= len(third.distinct)
        )
    is_rare = 2 * len(second.distinct) <= min(len(first.distinct), len(third.distinct))
    return is_rare and 2 * len(table.targets) <= len(table.sources) and third.share_in(table.sources) >= 0.5
