"""Words the message for an ambiguous file. Each reading is really tried, so its counts are those it gives."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from harness.graph.formats.readings import AmbiguityError, Reading, spelt
from harness.graph.formats.source import Source
from harness.graph.graph import Graph
from harness.support.errors import InputError
from harness.support.wording import graph_size

LARGEST_TRIED = 2**24  # unpacked bytes
_MOST_TRIED = 24

Reader = Callable[[Source], tuple[str, Graph]]


def read_or_offer(source: Source, read: Reader) -> tuple[str, Graph]:
    """All that is in doubt becomes one refusal or one warning, which lists the readings."""
    untouched = source.anew(source.options)
    try:
        format, graph = read(source)
    except InputError as refusal:
        if not (readings := _in_doubt(source, refusal)):
            raise
        cause = "; also, ".join([str(refusal), *_causes(source)])
        raise InputError(cause + _offers(untouched, read, readings, None)) from None
    if source.doubts:
        source.warn("; ".join(_causes(source)) + _offers(untouched, read, _in_doubt(source), graph))
    return format, graph


def shown_edge(ends: tuple[object, object], directed: bool) -> str:
    return (" -> " if directed else " -- ").join(repr(end)[:40] for end in ends)


def _causes(source: Source) -> list[str]:
    return [f"on line {doubt.line}, " * bool(doubt.line) + doubt.cause for doubt in source.doubts]


def _in_doubt(source: Source, refusal: InputError | None = None) -> list[Reading]:
    readings = [reading for doubt in source.doubts for reading in doubt.readings]
    return readings + (refusal.readings if isinstance(refusal, AmbiguityError) else [])


def _offers(source: Source, read: Reader, readings: list[Reading], taken: Graph | None) -> str:
    with source.open() as stream:
        is_large = len(stream.read(LARGEST_TRIED + 1)) > LARGEST_TRIED
    if is_large:
        keys = ", or ".join(dict.fromkeys(map(spelt, readings)))
        return f". Choose a reading: {keys}. The file is too large to try each; inspect shows what one gives"
    offers: dict[str, str] = {}
    for reading, graph, first in _tried(source, read, readings, {}, []):
        offer = f"{spelt(reading)} gives {graph_size(graph.num_vertices, graph.num_edges, ' and ')}"
        remarks = [f"first {shown_edge(ends, graph.directed)}" for ends in first]
        is_taken = taken is not None and taken.checksum == graph.checksum
        remarks += ["as read now"] * is_taken
        if is_taken:  # several keys may give that by chance, and the last is the plainest
            offers.pop(graph.checksum, None)
        offers.setdefault(graph.checksum, offer + f" ({', '.join(remarks)})" * bool(remarks))
    opening = ". Choose a reading: " if len(offers) > 1 else ". "
    return opening + "; ".join(offers.values()) if offers else ""


def _tried(
    source: Source, read: Reader, readings: list[Reading], settled: Reading, seen: list[Reading]
) -> Iterator[tuple[Reading, Graph, list[tuple[object, object]]]]:
    """Those that give a graph. One that leaves a further doubt is combined with each answer to that."""
    for reading in readings:
        if (keys := settled | reading) in seen or len(seen) >= _MOST_TRIED:
            continue
        seen.append(keys)
        trial, graph = source.anew(replace(source.options, **keys)), None
        try:
            graph, further = read(trial)[1], _in_doubt(trial)
        except InputError as error:
            further = _in_doubt(trial, error)
        if further := [each for each in further if keys | each != keys]:
            yield from _tried(source, read, further, keys, seen)
        elif graph is not None:
            yield keys, graph, trial.first_edges[:1]
