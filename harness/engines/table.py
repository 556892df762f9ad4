"""The one table of engines."""

from dataclasses import dataclass
from typing import NoReturn

from harness.engines.cell.engine import MeasuredCell, ModelledCell
from harness.engines.cell.profile import CellProfile
from harness.engines.interface import Engine
from harness.engines.machine import Host, Machine
from harness.engines.model.engine import Model
from harness.engines.model.profile import Profile
from harness.engines.native.engine import Native
from harness.engines.ranks.engine import Ranks
from harness.engines.threads.engine import OwnThreads, Threads
from harness.support.errors import InputError

# By what an algorithm asks for in `prepared_algorithm(engine=...)`, and by the kind of machine.
ENGINES: dict[tuple[str, type[Machine]], type[Engine]] = {
    ("team", Host): Threads,
    ("team", Profile): Model,
    ("own", Host): OwnThreads,
    ("native", Host): Native,
    ("cell", CellProfile): ModelledCell,
    ("cell", Host): MeasuredCell,
    ("ranks", Host): Ranks,
}


def kinds() -> tuple[str, ...]:
    return tuple(dict.fromkeys(kind for kind, _ in ENGINES))


@dataclass(frozen=True)
class NoEngine(Engine):
    """Stands for a gap in the table, so that a sweep can store the run as skipped."""

    kind: str = ""

    def refusal(self, workers: int) -> str:
        others = (f"machine={row.example_machine}" for (kind, _), row in ENGINES.items() if kind == self.kind)
        return self.machine.mismatch.format(machines=" or ".join(others))

    def team(self, workers: int) -> NoReturn:
        raise InputError(self.refusal(workers))
