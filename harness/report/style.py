"""What all figures share: a look for each kind of figure."""

import contextlib
import io
import itertools
import math
import textwrap
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

# Shape and line, not colour, tell the kinds apart, so that they survive print and colour blindness.
KINDS: dict[str, dict[str, Any]] = {
    "measured": {"marker": "o", "linestyle": "-", "markersize": 5},
    "modelled": {"marker": "s", "linestyle": "--", "markersize": 5, "markerfacecolor": "white"},
    "counted": {"marker": "D", "linestyle": "-.", "markersize": 4},
    "ideal": {"color": "#888888", "linestyle": ":", "linewidth": 1, "zorder": 1},
    "published": {
        "marker": "*",
        "linestyle": "",
        "markersize": 11,
        "markeredgecolor": "black",
        "markeredgewidth": 0.5,
    },
}
COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#56b4e9",
    "#7f3c8d",
    "#8c6d31",
    "#a6b800",
    "#000000",
)
WIDTH, COLUMN = 10.5, 3.3  # in inches: of an overview, and of a figure for one column of a paper
COLUMNS = 3
_MOST_SHEETS = 8
_LETTERS_AN_INCH = 12

_SETTINGS: Any = {
    "text.parse_math": False,  # a name with dollars in it is still a name
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "pdf.fonttype": 42,  # TrueType, since publishers refuse Type 3
    "ps.fonttype": 42,
    "svg.hashsalt": "bfs-harness",
}


@contextlib.contextmanager
def drawing() -> Iterator[None]:
    with mpl.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # of a name in a script that the font lacks
        yield


class _ShownFigure(Figure):
    """A notebook shows a plain Figure only once pyplot has been set up."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with drawing():
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        self.savefig(image := io.BytesIO(), format="png")
        return image.getvalue()


def new_figure(height: float, width: float = WIDTH) -> Figure:
    return _ShownFigure((width, height), layout="constrained")


def panels(count: int, height: float = 2.6) -> tuple[Figure, list[Any]]:
    columns = min(count, COLUMNS)
    rows = math.ceil(count / columns)
    figure = new_figure(0.7 + rows * height * (1 if count > 1 else 1.3))
    return figure, [figure.add_subplot(rows, columns, at + 1) for at in range(count)]


def sheets(graphs: list[str]) -> list[list[str]]:
    """A figure for each graph, or one overview of very many."""
    return [[graph] for graph in graphs] if len(graphs) <= _MOST_SHEETS else [graphs]


def sheet(count: int) -> tuple[Figure, list[Any]]:
    """For one of `sheets`."""
    if count > 1:
        return panels(count)
    figure = new_figure(2.5, COLUMN)
    return figure, [figure.add_subplot()]


def over_workers(axis: Any, title: str, measure: str, workers: list[int]) -> None:
    axis.set_xscale("log", base=2)
    is_crowded = len(workers) > 8 or any(
        b < 1.3 * a and len(workers) > 4 for a, b in itertools.pairwise(workers)
    )
    ticks = [2**power for power in range(workers[-1].bit_length())] if is_crowded else workers
    axis.set_xticks(ticks, list(map(str, ticks)))
    axis.minorticks_off()
    axis.set(title=wrapped(title), xlabel="workers", ylabel=measure, ylim=(0, None))
    axis.grid()


def with_a_colour_each(names: Iterable[str]) -> list[list[str]]:
    """Those of each figure."""
    distinct = list(dict.fromkeys(names))
    return [distinct[first : first + len(COLOURS)] for first in range(0, len(distinct), len(COLOURS))]


def colours_for(names: Iterable[str]) -> dict[str, str]:
    return {name: COLOURS[at % len(COLOURS)] for at, name in enumerate(dict.fromkeys(names))}


def add_legend(
    figure: Figure, colours: dict[str, str], kinds: Iterable[str] = (), dashes: Sequence[str] = ()
) -> None:
    """A figure for one column grows by the legend's height."""
    looks: list[dict[str, Any]] = [
        {"linestyle": dashes[at % len(dashes)]} if dashes else {"linewidth": 6} for at in range(len(colours))
    ]
    handles = [
        Line2D([], [], color=colour, **look) for colour, look in zip(colours.values(), looks, strict=True)
    ]
    grey: dict[str, Any] = {"color": "#555555"}
    handles += [Line2D([], [], **grey | KINDS[kind]) for kind in kinds]
    width, height = figure.get_size_inches()
    room = round(_LETTERS_AN_INCH * width)
    labels = [wrapped(name, min(46, room - 2)) for name in (*colours, *kinds)]
    longest = max(len(line) for label in labels for line in label.split("\n"))
    columns = max(1, min(len(labels), (room + 4 * (width == COLUMN)) // (8 + longest)))
    figure.legend(
        handles, labels, loc="outside lower center", ncols=columns, fontsize=8 if width == COLUMN else None
    )
    if width == COLUMN:
        figure.set_figheight(
            height + 0.17 * math.ceil(sum(1 + label.count("\n") for label in labels) / columns)
        )


def plain_log(axis: Any, most: int = 12) -> None:
    """With at most so many ticks, where that can be had."""
    low, high = sorted(axis.get_view_interval())
    locators = [LogLocator(subs=subs) for subs in (range(1, 10), (1, 2, 5), (1, 3), (1,))]
    counts = [sum(low <= tick <= high for tick in each.tick_values(low, high)) for each in locators]
    fitting = [each for each, count in zip(locators, counts, strict=True) if count <= most]
    if high / low > 4:  # all nine would crowd towards each power of ten
        fitting = [each for each in fitting if each is not locators[0]]
    axis.set_major_locator(MaxNLocator(min(most, 6) - 1) if counts[0] < 3 else [*fitting, locators[-1]][0])
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axis.set_minor_formatter(NullFormatter())


def wrapped(text: str, width: int = 38) -> str:
    shown = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
    return textwrap.fill(shown, width, max_lines=4)
