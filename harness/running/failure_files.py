"""A case on which `check` failed, as a JSON file that `replay` takes. `docs/file-formats.md` has the keys."""

import hashlib
import json
import re
import shlex
from pathlib import Path
from typing import Any, NamedTuple

from harness.graph.graph import Graph
from harness.running.cases import Case
from harness.running.contract import Variant
from harness.support.errors import InputError
from harness.support.files import replacing
from harness.support.options import checked

_CONTENT, _FORMAT_VERSION = "failure", 1


class Failure(NamedTuple):
    overrides: list[str]  # of the whole check
    variant: Variant
    case: Case


def graph_arguments(case: Case) -> dict[str, Any]:
    """For `Graph.from_edges`."""
    sources, targets = case.edges().T.tolist()
    shape = {"directed": case.graph.directed, "num_vertices": case.graph.num_vertices}
    return {"sources": sources, "targets": targets} | shape


def replay_command(path: Path) -> str:
    return shlex.join(["bfs-harness", "replay", f"./{path}" if str(path).startswith("-") else str(path)])


def write_failure(folder: Path, algorithm: str, failure: Failure, report: list[str]) -> Path:
    overrides, variant, case = failure
    keys = {
        "overrides": overrides,
        "variant": variant.overrides,
        "race_detector": variant.seeks_races,
        "root": case.root,
        "graph": graph_arguments(case),
    }
    digest = hashlib.sha256(json.dumps(keys).encode()).hexdigest()[:8]
    path = folder / (re.sub(r"[^\w.]", "_", algorithm) + f"_{digest}.json")
    head = {"content": _CONTENT, "format_version": _FORMAT_VERSION, "command": replay_command(path)}
    rows = [
        f" {json.dumps(key)}: {json.dumps(value)}"
        for key, value in (head | {"report": report} | keys).items()
    ]
    folder.mkdir(parents=True, exist_ok=True)
    with replacing(path) as temporary:
        temporary.write_text("{\n" + ",\n".join(rows) + "\n}\n")
    return path


def is_failure(path: Path) -> bool:
    """As against a run file."""
    with path.open("rb") as file:
        return file.read(64).lstrip().startswith(b"{")


def read_failure(path: Path) -> Failure:
    try:
        stored = json.loads(path.read_bytes())
        if stored["content"] != _CONTENT or stored["format_version"] > _FORMAT_VERSION:
            raise InputError("it is of another kind, or from a later release")
        words = {key: checked(key, stored[key], list[str]) for key in ("overrides", "variant")}
        case = Case(Graph.from_edges(**stored["graph"]), checked("root", stored["root"], int))
        if not 0 <= case.root < case.graph.num_vertices:
            raise InputError(f"its graph has no vertex {case.root}")
        return Failure(words["overrides"], Variant(tuple(words["variant"]), stored["race_detector"]), case)
    except (ValueError, TypeError, KeyError) as error:
        cause = f"it has no key {error}" if isinstance(error, KeyError) else error
        raise InputError(f"{path} is not a failure as check writes it: {cause}") from None
