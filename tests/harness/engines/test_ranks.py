"""Both ways of launching, and how a job ends."""

import re
from pathlib import Path

import cell_programs as programs
import pytest
from processes import descendants, eventually, finish, start
from running import outcome_of, team_on
from samples import generated

import harness
from harness.engines.ranks import launched
from harness.graph.io import save_graph
from harness.validation.answers import WrongAnswerError, validate

SMALL = "graph=uniform graph.vertices=2000 roots=1"


def test_under_mpiexec_a_job_makes_one_folder_and_prints_once():
    status, output = finish(
        start("run -m graph.scale=10 machine=cell_be algorithm=cell_subgraph,cell_naive", ranks=3)
    )
    assert (status, output.count("results: ")) == (0, 1), output
    (folder,) = Path("outputs").glob("20*")
    frame = harness.load_results(folder)
    assert frame[["workers", "timing", "valid"]].to_numpy().tolist() == [[2, "modelled", True]] * 2
    assert (frame["wall_seconds"] > 0).all()


def test_under_mpiexec_each_rank_reads_a_users_stored_graph():
    save_graph(graph := generated("rmat graph.scale=10"), Path("own.h5"))
    status, output = finish(
        start("run graph=file graph.path=own.h5 algorithm=mpi_partitioned root=0 out=o", ranks=2)
    )
    assert status == 0, output
    assert set(harness.load_results("o")["reached"]) == {harness.bfs(graph, 0).reached.sum()}
    assert not Path("outputs/cache").exists()


def test_a_rank_count_that_contradicts_workers_is_refused_once():
    status, output = finish(start(f"run {SMALL} algorithm=cell_naive workers=4", ranks=2))
    assert (status, output.count("workers=4 needs 5 ranks, one for the PPE, but mpiexec started 2")) == (2, 1)


@pytest.mark.parametrize(
    "names", [("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"), ("PMI_RANK", "PMI_SIZE")]
)
def test_the_mpiexec_of_another_mpi_is_named(names):
    status, output = finish(start(f"run {SMALL}", environment=zip(names, "02", strict=True)))
    assert status == 2
    assert "this mpiexec belongs to another MPI" in output


@pytest.mark.parametrize("ranks", [None, 3], ids=["own ranks", "under mpiexec"])
@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("raises", "rank 1: ValueError: this SPE gives up"),
        ("is_killed", "signal 9"),
        ("hangs timeout=4", "after 4 seconds"),
    ],
)
def test_a_fault_ends_the_whole_job_with_its_cause(fault, cause, ranks):
    status, output = finish(
        start(f"run {SMALL} algorithm=cell_naive workers=2 algorithm._target_=cell_programs.{fault}", ranks)
    )
    assert status != 0
    assert cause in output
    assert eventually(lambda: not descendants())


def test_no_rank_outlives_a_killed_owner():
    process = start(f"run {SMALL} algorithm=cell_naive workers=1 algorithm._target_=cell_programs.hangs")
    assert eventually(
        lambda: len(descendants()) >= 6, seconds=100
    )  # two of ours, two of mpiexec's, two ranks
    process.kill()
    finish(process)
    assert eventually(lambda: not descendants())


def test_the_distributed_validator_names_a_wrong_vertex():
    chain, team = generated("chain graph.vertices=300"), team_on("host", "ranks", 2)
    coverage = validate(chain, 0, programs.chain_answer(chain, team, 7, 7), "levels")
    assert (coverage.vertices, coverage.edges, coverage.depth) == (300, 299, 299)
    for vertex, level, fault in [
        (0, 1, "vertex 0 has level 1, but it is the root"),
        (192, -1, "vertex 192 is unreached, but the lowest level with an edge to it is 191"),
        (299, 300, "vertex 299 has level 300, but the lowest level with an edge to it is 298"),
        (299, 5, "vertex 299 has level 5"),
    ]:
        with pytest.raises(WrongAnswerError, match=re.escape(fault)):
            validate(chain, 0, programs.chain_answer(chain, team, vertex, level), "levels")
    team.close()


def test_a_process_that_reuses_its_jobs_starts_the_ranks_once(monkeypatch):
    monkeypatch.setattr(launched, "_spare", [None])
    chain, jobs = harness.Graph.from_edges([0, 1], [1, 2]), []
    for workers in (2, 2, 1):
        outcome_of("cell_naive", chain, workers, on="cell_be")
        jobs += launched._spare
    jobs[2].close()
    assert (jobs[0] is jobs[1], jobs[1].is_usable) == (True, False)
