"""The emulated Cell, in virtual time or by the wall clock."""

from harness.engines.cell.profile import CellProfile
from harness.engines.cell.rules import MOST_SPES
from harness.engines.cell.team import Cell
from harness.engines.interface import model_digest
from harness.engines.ranks.engine import MpiEngine


class _CellEngine(MpiEngine):
    team_class = Cell
    prices: CellProfile

    def team(self, workers: int) -> Cell:
        is_real = self.machine.timing == "measured"
        return Cell(workers, self.load_plugins, self.prices, is_real=is_real).settled(self.placement)

    def default_workers(self) -> int:
        return Cell.given_workers() or self.prices.spes


class ModelledCell(_CellEngine):
    example_machine = "cell_be"

    def refusal(self, workers: int) -> str | None:
        if workers > self.prices.spes:
            return f"workers={workers} is more than the machine's {self.prices.spes} SPEs"
        return super().refusal(workers)

    def model(self) -> str:
        return model_digest("", "engines/cell")


class MeasuredCell(_CellEngine):
    priced_by = "cell_be"  # for the size of its code, and its number of SPEs
    counts_repeat = False  # its processors race

    def refusal(self, workers: int) -> str | None:
        if workers > MOST_SPES:
            return f"workers={workers} is more than the {MOST_SPES} SPEs that a Cell can have"
        return super().refusal(workers)
