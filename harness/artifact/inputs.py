"""A study's graphs: a file is packed, and any other graph is kept as its config and its checksum."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from harness.analysis.statistics import given_checksum
from harness.config.choices import choose_graph
from harness.store.cache import cache_folder, cached_graph, file_digest
from harness.store.runs import Run
from harness.support.errors import InputError


class Described(NamedTuple):
    name: str
    vertices: int
    edges: int
    origin: str
    checksum: str


class Inputs:
    def __init__(self, warn: Callable[[str], None]) -> None:
        self.files: dict[str, Path] = {}  # by their names in the archive
        self.described: list[Described] = []
        self._warn, self._changes = warn, dict[str, dict[str, str]]()

    def add(self, run: Run) -> dict[str, Any]:
        """Returns the graph's config for the archive."""
        config = {key: value for key, value in run.config["graph"].items() if key not in ("name", "order")}
        if (key := json.dumps([config, given_checksum(run)])) not in self._changes:
            is_file = config["_target_"].endswith("graphs.file.file")
            self._changes[key] = {"path": self._add_file(run, config)} if is_file else {}
            origin = f"the file {self._changes[key]['path']}" if is_file else _origin_of(config)
            facts = run.graph_summary
            self.described.append(
                Described(run.graph, facts["vertices"], facts["edges"], origin, given_checksum(run))
            )
        return dict(run.config["graph"] | self._changes[key])

    def _add_file(self, run: Run, config: dict[str, Any]) -> str:
        try:
            choice = choose_graph(run.graph, config)
            checksum = cached_graph(choice.target, choice.options, self._warn).checksum
        except InputError as error:
            raise InputError(f"cannot pack the graph of {run.path}: {error}") from None
        if checksum != given_checksum(run):
            raise InputError(
                f"{config['path']} no longer holds the graph of {run.path}; restore it, or make the runs "
                "again"
            )
        files = choice.target.files(choice.options)
        folder = f"graphs/{file_digest(files[0])[:12]}"
        self.files |= {f"{folder}/{file.name}": file for file in files}
        return f"{folder}/{files[0].name}"


def _origin_of(config: dict[str, Any]) -> str:
    if not (config["_target_"].endswith("graphs.dataset.dataset")):
        return "generated from its config in study.json"
    copy = cache_folder("datasets") / Path(config["url"]).name
    checksum = f"sha256:{file_digest(copy)}" if copy.is_file() else config.get("published_checksum")
    return f"downloaded from {config['url']}" + f", a file with {checksum}" * bool(checksum)
