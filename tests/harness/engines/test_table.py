from dataclasses import dataclass
from typing import ClassVar

import pytest

from harness import load_results
from harness.engines.interface import Engine
from harness.engines.machine import Machine
from harness.engines.table import ENGINES
from harness.engines.threads.team import Team


@dataclass(frozen=True)
class Abacus(Machine):
    timing: ClassVar[str] = "measured"
    rods: int

    def all_workers(self):
        return self.rods


class Beads(Engine):
    def team(self, workers):
        return Team(workers)


def test_a_new_engine_needs_one_row_in_the_table(cli, tmp_path, monkeypatch):
    (folder := tmp_path / "outputs/conf/machine").mkdir(parents=True)
    (folder / "abacus.yaml").write_text("_target_: harness.engines.machine.Abacus\nrods: 3\n")
    monkeypatch.setattr("harness.engines.machine.Abacus", Abacus, raising=False)
    command = "run graph=chain graph.vertices=5 repeats=1 machine=abacus algorithm=openmp_style out=r"
    assert "no engine runs it there; try machine=host or machine=xeon_e7_4870" in cli(command).err
    monkeypatch.setitem(ENGINES, ("team", Abacus), Beads)
    assert cli(command).status == 0
    assert load_results("r")[["workers", "valid"]].to_numpy().tolist() == [[3, True]]


@pytest.mark.parametrize(
    ("keys", "advice"),
    [
        ("machine=epyc_rome algorithm=cell_naive", "cannot be modelled; try machine=cell_be or machine=host"),
        ("machine=epyc_rome algorithm=scipy", "cannot be modelled; try machine=host"),
        (
            "machine=cell_be algorithm=tuned",
            "not a Cell program; try algorithm=cell_subgraph, or machine=host",
        ),
    ],
    ids=range(3),
)
def test_a_gap_in_the_table_names_the_machines_that_would_do(cli, keys, advice):
    assert advice in cli(f"run {keys}").err
