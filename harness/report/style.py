"""What all figures share: a look for each kind of figure."""

import contextlib
import io
import math
import textwrap
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

# Shape and line, not colour, tell the kinds apart, so that they survive print and colour blindness.
KINDS: dict[str, dict[str, Any]] = {
    "measured": {"marker": "o", "linestyle": "-", "markersize": 5},
    "modelled": {"marker": "s", "linestyle": "--", "markersize": 5, "markerfacecolor": "white"},
    "counted": {"marker": "D", "linestyle": "-.", "markersize": 4},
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
    "#555555",
    "#7f3c8d",
    "#8c6d31",
    "#a6b800",
)
WIDTH = 10.5
COLUMNS = 3

_SETTINGS: Any = {
    "text.parse_math": False,  # a name with dollars in it is still a name
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "svg.hashsalt": "bfs-harness",
}


@contextlib.contextmanager
def drawing() -> Iterator[None]:
    with mpl.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # of a name in a script that the font lacks
        yield


class _ShownFigure(Figure):
    """A notebook shows a plain Figure only once pyplot has been set up."""

    def _repr_png_(self) -> bytes:
        with drawing():
            self.savefig(image := io.BytesIO(), format="png")
        return image.getvalue()


def new_figure(height: float) -> Figure:
    return _ShownFigure((WIDTH, height), layout="constrained")


def panels(count: int, height: float = 2.6) -> tuple[Figure, list[Any]]:
    columns = min(count, COLUMNS)
    rows = math.ceil(count / columns)
    figure = new_figure(0.7 + rows * height * (1 if count > 1 else 1.3))
    return figure, [figure.add_subplot(rows, columns, at + 1) for at in range(count)]


def colours_for(names: Iterable[str]) -> dict[str, str]:
    return {name: COLOURS[at % len(COLOURS)] for at, name in enumerate(dict.fromkeys(names))}


def add_legend(figure: Figure, colours: dict[str, str], kinds: Iterable[str] = ()) -> None:
    handles = [Line2D([], [], color=colour, linewidth=6) for colour in colours.values()]
    handles += [Line2D([], [], color="#555555", **KINDS[kind]) for kind in kinds]
    labels = [wrapped(name, 46) for name in (*colours, *kinds)]
    columns = max(1, min(len(labels), 125 // (8 + min(max(map(len, labels)), 46))))
    figure.legend(handles, labels, loc="outside lower center", ncols=columns)


def plain_log(axis: Any) -> None:
    low, high = axis.get_view_interval()
    axis.set_major_locator(
        LogLocator(subs=(1, 2, 5) if 4 < high / low < 300 else (1,) if high / low >= 300 else range(1, 10))
    )
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axis.set_minor_formatter(NullFormatter())


def wrapped(text: str, width: int = 38) -> str:
    shown = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
    return textwrap.fill(shown, width, max_lines=4)
