"""Run files. `docs/file-formats.md` has the layout."""

import io
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import h5py
import numpy as np

from harness.support import hdf5
from harness.support.arrays import Array
from harness.support.errors import InputError
from harness.support.files import replacing
from harness.support.seals import SEAL_BYTES, sealed, unsealed

FORMAT_VERSION = 1

Status = Literal["ok", "wrong", "crashed", "timeout", "skipped"]
Table = dict[str, Array]

_NAMES = ("key", "algorithm", "graph", "machine", "workers", "workers_used", "timing")
_DOCUMENTS = ("config", "graph_summary", "provenance")
_OUTCOME = ("status", "message", "details", "prepare_seconds")
_OPTIONAL = ("peak_memory_bytes", "edges_examined", "rounds")
_TABLES = ("trials", "counters", "trace")
_LINE_TABLES = ("lines", "sharing")  # which a file has only if the run does
_COMPRESS_FROM_BYTES = 2**12


class DamagedError(InputError):
    pass


@dataclass
class Outcome:
    status: Status
    message: str = ""  # one line
    details: str = ""  # a traceback
    prepare_seconds: float = float("nan")
    peak_memory_bytes: int | None = None  # that preparing and one search add, if they are measured
    edges_examined: int | None = None  # in the traced search
    rounds: int | None = None  # likewise
    trials: Table = field(default_factory=dict)  # a row for each trial
    counters: Table = field(default_factory=dict)  # likewise, and perhaps a column for each worker
    trace: Table = field(default_factory=dict)  # a row for each level, and perhaps a column for each worker
    lines: Table = field(default_factory=dict)  # a row for each source line of a modelled kernel
    sharing: Table = field(default_factory=dict)  # a row for each way in which two of those meet in an array
    sources: dict[str, bytes] = field(default_factory=dict)  # the files of those lines, and the user's own
    proofs: dict[Any, Any] = field(default_factory=dict)  # for the sweep's later runs; they are not stored
    imported: dict[str, str] = field(default_factory=dict)  # the user's files that it loaded, with digests


@dataclass
class Run:
    key: str
    algorithm: str
    graph: str
    machine: str
    workers: int
    workers_used: int  # fewer than `workers` for a serial algorithm
    timing: str
    config: dict[str, Any]
    graph_summary: dict[str, Any]
    provenance: dict[str, Any]
    outcome: Outcome
    path: Path | None = None  # once it is stored
    was_edited: bool = False  # by another program, which has dropped the file's seal

    @property
    def failure(self) -> str:
        subject = f"{self.algorithm} on {self.graph} with workers={self.workers}"
        return f"{self.outcome.status}: {subject}: {self.outcome.message}"


def run_path(folder: Path, key: str) -> Path:
    return folder / "runs" / f"{key}.h5"


def write_run(folder: Path, run: Run) -> None:
    # Built in memory, so that a full disk is a plain OSError and not a half-closed HDF5 file.
    with hdf5.creating(image := io.BytesIO(), "run", FORMAT_VERSION) as file:
        file.attrs["sealed"] = True
        file.attrs.update({name: _storable(getattr(run, name)) for name in _NAMES})
        file.attrs.update({name: json.dumps(getattr(run, name)) for name in _DOCUMENTS})
        file.attrs.update({name: _storable(getattr(run.outcome, name)) for name in _OUTCOME})
        file.attrs.update(
            {name: value for name in _OPTIONAL if (value := getattr(run.outcome, name)) is not None}
        )
        for name, table in _tables_of(run.outcome).items():
            group = file.create_group(name, track_order=True)
            for column, array in table.items():
                dtype = h5py.string_dtype() if array.dtype == object else None
                packing = {"compression": "gzip", "compression_opts": 1, "shuffle": True}
                group.create_dataset(
                    column, data=array, dtype=dtype, **packing if array.nbytes > _COMPRESS_FROM_BYTES else {}
                )
    with replacing(run_path(folder, run.key)) as temporary:
        temporary.write_bytes(sealed(image.getvalue()))  # HDF5 ignores what follows its own end
    run.path = run_path(folder, run.key)


def _tables_of(outcome: Outcome) -> dict[str, Table]:
    tables = {name: getattr(outcome, name) for name in (*_TABLES, *_LINE_TABLES)}
    tables["sources"] = outcome.sources and {
        "file": np.array(list(map(_storable, outcome.sources)), object),
        "size": np.array(list(map(len, outcome.sources.values()))),
        "content": np.frombuffer(b"".join(outcome.sources.values()), np.uint8),
    }
    return {name: table for name, table in tables.items() if table or name in _TABLES}


def read_run(path: Path, *, with_trace: bool = False, with_lines: bool = False) -> Run:
    """A file without a seal is from an early release, or has been edited. Only its structure is checked."""
    tables = [name for name in _TABLES if with_trace or name != "trace"] + [
        *_LINE_TABLES,
        "sources",
    ] * with_lines
    try:
        stored = path.read_bytes()
        if (content := unsealed(hdf5.as_if_closed(stored))) is not None:
            return _parsed(path, content, tables, is_sealed=True)
        if hdf5.bytes_past_the_end(stored) == SEAL_BYTES:
            raise DamagedError("it is damaged: its content does not match its checksum")
        return hdf5.read_apart(lambda: _parsed(path, stored, tables, is_sealed=False), len(stored))
    except OSError as error:
        raise InputError(f"{path}: it cannot be read: {error.strerror}") from None
    except (InputError, MemoryError) as error:
        raise DamagedError(f"{path}: {error}") from None


def _parsed(path: Path, content: bytes, wanted: list[str], is_sealed: bool) -> Run:
    with hdf5.reading(io.BytesIO(content), "run", FORMAT_VERSION) as file:
        plain = {
            name: value.item() if isinstance(value, np.generic) else value
            for name, value in file.attrs.items()
        }
        tables: dict[str, Any] = {
            name: _read_table(file[name]) for name in wanted if name in _TABLES or name in file
        }
        if stored := tables.get("sources"):
            parts = np.split(stored["content"], np.cumsum(stored["size"])[:-1])
            tables["sources"] = dict(zip(stored["file"], map(bytes, parts), strict=True))
        return Run(
            **{name: plain[name] for name in _NAMES},
            **{name: json.loads(plain[name]) for name in _DOCUMENTS},
            outcome=Outcome(
                **{name: plain[name] for name in (*_OUTCOME, *plain.keys() & _OPTIONAL)}, **tables
            ),
            path=path,
            was_edited="sealed" in plain and not is_sealed,
        )


def _read_table(group: Any) -> Table:
    return {name: (data.asstr() if data.dtype == object else data)[()] for name, data in group.items()}


def _storable(value: Any) -> Any:
    """HDF5 text cannot hold NULs, nor the surrogates of a file name that is not UTF-8."""
    return (
        value.encode(errors="backslashreplace").decode().replace("\0", "")
        if isinstance(value, str)
        else value
    )
