"""Text and tables for LaTeX. They need no package, and fit a two-column paper."""

import re
import unicodedata
from collections.abc import Iterator

from harness.report.grids import Cell, Grid

_ESCAPES = {letter: f"\\{letter}" for letter in "&%$#_{}"} | {letter: f"{{{letter}}}" for letter in "[]*"}
_NAMED = {"\\": "backslash", "~": "asciitilde", "^": "asciicircum", "<": "less", ">": "greater", "|": "bar"}
_ESCAPES |= {letter: f"\\text{name}{{}}" for letter, name in _NAMED.items()} | {"\N{EN DASH}": "--"}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))

# In points, for the small size of a ten-point font.
_COLUMN, _PAGE, _PADDING, _SMALLER = 228, 468, 8, 0.85
_WIDTHS = dict.fromkeys("iljtfr.,_ ()-", 3.7) | dict.fromkeys("mwMW%&@=", 8.5)
_HEADING_LETTERS, _GRAPH_LETTERS, _MOST_ROWS = 16, 22, 22


def escaped(text: str) -> str:
    """A letter that LaTeX's own fonts lack is given by its code."""
    return "-{}".join("".join(map(_letter, part)) for part in re.split("-(?=-)", text))  # -- is no dash


def _letter(letter: str) -> str:
    base, *accents = list(unicodedata.normalize("NFD", letter))
    if letter.isascii() or letter in _ESCAPES:
        return _ESCAPES.get(letter, letter if letter.isprintable() else " ")
    if base.isascii() and base.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{base}}}"
    return r"{\ss}" if letter == "ß" else f"{{[}}U+{ord(letter):04X}{{]}}"


def files(tables: dict[str, Grid], setup: str) -> dict[str, str]:
    """By their names."""
    return {name: _table(grid, name) for name, grid in tables.items()} | {"setup": escaped(setup) + "\n"}


def _table(grid: Grid, label: str) -> str:
    """One float, or several if it is too wide or too long for a page."""
    graphs = list(grid.rows)
    parts = [
        (graphs[first : first + _MOST_ROWS], columns)
        for columns in _across_pages(grid)
        for first in range(0, len(graphs), _MOST_ROWS)
    ]
    return "\n".join(
        _float(
            grid,
            *part,
            label + f"-part-{at + 1}" * bool(at),
            f" Part {at + 1} of {len(parts)}." * (len(parts) > 1),
        )
        for at, part in enumerate(parts)
    )


def _across_pages(grid: Grid) -> Iterator[list[int]]:
    columns: list[int] = []
    for column in range(len(grid.columns)):
        if columns and _width(grid, [*columns, column]) > _PAGE:
            yield columns
            columns = []
        columns.append(column)
    yield columns


def _width(grid: Grid, columns: list[int]) -> float:
    widths = [max(_length(line) for graph in grid.rows for line in _lines(graph, _GRAPH_LETTERS))]
    for column in columns:
        cells = [row[column] for row in grid.rows.values()]
        texts = [*_lines(grid.columns[column], _HEADING_LETTERS), *(cell.text + "." for cell in cells)]
        widths.append(max(*map(_length, texts), *(_SMALLER * _length(cell.interval) for cell in cells)))
    return sum(widths) + _PADDING * len(widths)


def _length(text: str) -> float:
    """Roughly."""
    shown = re.sub(r"[^\0-\u024f\N{EN DASH}]", "[U+0000]", text)
    return sum(_WIDTHS.get(letter, 7.2 if letter.isupper() else 5) for letter in shown)


def _lines(name: str, letters: int) -> list[str]:
    """Its details go below it. A long word breaks after an underscore or a dot, where it can."""
    lines: list[str] = []
    for part in name.replace(" (", "\n(", 1).split("\n"):
        pieces = [
            piece
            for each in re.split(r"(?<=[ _.])(?=\D)", part)
            for piece in re.findall(f".{{1,{letters}}}", each)
        ]
        lines.append("")
        for piece in pieces:
            is_full = lines[-1] and len((lines[-1] + piece).strip()) > letters
            lines[-1:] = [lines[-1], piece] if is_full else [lines[-1] + piece]
    return [line.strip() for line in lines]


def _stacked(lines: list[str], side: str, position: str) -> str:
    if len(lines) == 1:
        return lines[0]
    return rf"\begin{{tabular}}[{position}]{{@{{}}{side}@{{}}}}" + r"\\".join(lines) + r"\end{tabular}"


def _cell(cell: Cell) -> str:
    text = rf"\textbf{{{escaped(cell.text)}}}" if cell.is_best else escaped(cell.text)
    return _stacked([text, *[rf"{{\scriptsize {escaped(cell.interval)}}}"] * bool(cell.interval)], "r", "t")


def _float(grid: Grid, graphs: list[str], columns: list[int], label: str, remark: str) -> str:
    kind = "table" if _width(grid, columns) <= _COLUMN else "table*"
    headings = [
        _stacked(list(map(escaped, _lines(grid.columns[at], _HEADING_LETTERS))), "r", "b") for at in columns
    ]
    body = []
    for graph in graphs:
        figures = (_cell(grid.rows[graph][at]) for at in columns)
        body.append(
            " & ".join([_stacked(list(map(escaped, _lines(graph, _GRAPH_LETTERS))), "l", "t"), *figures])
            + r" \\"
        )
    unit = escaped(grid.unit).replace("(us)", r"($\mu$s)")
    lines = [
        rf"\begin{{{kind}}}",
        r"\centering\small\setlength{\tabcolsep}{4pt}",
        rf"\caption{{{escaped(grid.caption + remark)}}}",
        rf"\label{{tab:{label}}}\smallskip",
        rf"\begin{{tabular}}{{l{'r' * len(columns)}}}",
        r"\hline",
        rf" & \multicolumn{{{len(columns)}}}{{c}}{{{unit}}} \\",
        " & ".join(["Graph", *headings]) + r" \\",
        r"\hline",
        *body,
        r"\hline",
        r"\end{tabular}",
        rf"\end{{{kind}}}",
        "",
    ]
    return "\n".join(lines)
