"""Reads a graph file as a user would who does what the messages say."""

import re
import warnings
from typing import NamedTuple

from omegaconf import OmegaConf

import harness


class Attempt(NamedTuple):
    graph: harness.Graph | None
    messages: list[str]  # the warnings, or the refusal


def attempt(path, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            graph = harness.load_graph(path, **options)
        except harness.InputError as error:
            return Attempt(None, [str(error)])
    return Attempt(graph, [str(each.message) for each in caught if each.category is UserWarning])


def advised(message):
    """The one override that a message gives, as an argument of `load_graph`."""
    (override,) = re.findall(r"\bgraph\.(\w+=(?:\[[^\]]*\]|[^\s,;]+))", message)
    return OmegaConf.to_container(OmegaConf.from_dotlist([override]))


def following_advice(path):
    """The graph, or one for each message."""
    graph, messages = attempt(path)
    return [attempt(path, **advised(message)).graph for message in messages] or [graph]
