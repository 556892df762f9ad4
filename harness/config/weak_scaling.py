"""Grows a generated graph in proportion to the workers."""

from dataclasses import replace

from harness.config.choices import Choice
from harness.graph.sources import GraphSource
from harness.support.errors import InputError


def grown(graph: Choice[GraphSource], workers: int) -> Choice[GraphSource]:
    """`graph` has the size for one worker."""
    options = graph.options
    if options.get("sides") is not None:
        raise InputError("scaling=weak cannot grow a grid with graph.sides; give graph.vertices instead")
    if type(options.get("vertices")) is int:
        change = {"vertices": options["vertices"] * workers}
    elif type(options.get("scale")) is not int:
        raise InputError(
            f"scaling=weak needs a generator with graph.vertices or graph.scale, and graph={graph.name} has "
            "neither"
        )
    elif workers.bit_count() == 1:
        change = {"scale": options["scale"] + workers.bit_length() - 1}
    elif "vertices" in options:
        change = {"vertices": 2 ** options["scale"] * workers}
    else:
        raise InputError(
            f"graph={graph.name} can only double, so scaling=weak needs workers that are a power of two, "
            f"not {workers}"
        )
    return replace(graph, options=graph.target.check(options | change))
