import math

import numpy as np
import pytest
from scipy import stats
from synthetic import run_of

from harness.analysis import graph500
from harness.analysis.counted_roots import by_root, left_out
from harness.analysis.statistics import identity, parameters, summarise, swept_keys

RANDOM = np.random.default_rng(0)
TIMES, SERIAL = RANDOM.lognormal(-5, 0.5, (8, 3)), RANDOM.lognormal(-4, 0.5, 8)
EDGES = RANDOM.integers(10**5, 10**6, 8)


def test_a_summary_agrees_with_scipy():
    assert vars(summarise(run_of(TIMES, SERIAL, EDGES))) == pytest.approx(
        {
            "median_seconds": np.median(TIMES),
            "spread": stats.iqr(TIMES) / np.median(TIMES),
            "mteps": stats.hmean(EDGES[:, None] / TIMES, axis=None) / 1e6,
            "speedup": SERIAL.sum() / np.median(TIMES, axis=1).sum(),
        }
    )


def test_a_search_in_a_quarter_of_the_serial_time_has_a_speedup_of_four():
    assert summarise(run_of([[1, 1, 50], [2, 2, 2]], [5, 7])).speedup == 4


@pytest.mark.filterwarnings("error")
def test_a_figure_that_a_run_lacks_is_nan():
    assert math.isnan(summarise(run_of([[1]])).spread)
    assert summarise(run_of([[1, 3]])).spread == 0.5
    assert math.isnan(summarise(run_of([[1]])).speedup)
    assert np.isnan(list(vars(summarise(run_of(TIMES, SERIAL, status="wrong"))).values())).all()
    assert summarise(run_of([[1]], edges=0)).mteps == 0


def test_a_root_counts_from_a_hundredth_of_the_best_ones_edges():
    run = run_of([[1, 2], [3, 4], [5, 6]], edges=[99, 10_000, 100])
    assert by_root(run, run.outcome.trials["seconds"]).tolist() == [[3, 4], [5, 6]]
    assert summarise(run).median_seconds == 4.5


@pytest.mark.parametrize(
    ("edges", "changes", "said"),
    [
        ([1, 500, 500], {}, "1 of 3 roots, which reaches"),
        ([1, 1, 500], {}, "2 of 3 roots, which reach"),
        ([5, 5, 500], {}, ""),
        ([1, 1, 500], {"summary": "graph500"}, ""),
        ([1, 1, 500], {"status": "wrong"}, ""),
    ],
)
def test_roots_that_are_left_out_are_owned_up_to(edges, changes, said):
    sentence = f"the figures of web leave out {said} less than 1% of the edges that the best root does"
    assert left_out(run_of(np.ones((3, 2)), edges=edges, **changes)) == (sentence if said else "")


@pytest.mark.parametrize(("directed", "edgefactor"), [(False, 16), (True, 32)])
def test_graph500s_statistics(directed, edgefactor):
    times = TIMES[:, 0]
    run = run_of(times[:, None], edges=EDGES, graph__scale=20, graph__degree=32, directed=directed)
    run.graph_summary["construction_seconds"] = 2
    expected = {"SCALE": 20, "edgefactor": edgefactor, "NBFS": 8, "construction_time": 2.25}
    for name, values in {"time": times, "nedge": EDGES, "TEPS": EDGES / times}.items():
        parts = ("min", "firstquartile", "median", "thirdquartile", "max")
        least, *middle, most = np.sort(values)
        quartiles = [least, *np.reshape(middle, (3, 2)).mean(axis=1), most]
        expected |= {f"bfs_{part}_{name}": value for part, value in zip(parts, quartiles, strict=True)}
        if name != "TEPS":
            expected |= {f"bfs_mean_{name}": stats.tmean(values), f"bfs_stddev_{name}": stats.tstd(values)}
    expected["bfs_harmonic_mean_TEPS"] = mean = stats.hmean(EDGES / times)
    expected["bfs_harmonic_stddev_TEPS"] = mean**2 * stats.tstd(times / EDGES) / math.sqrt(7)
    assert graph500.statistics(run) == pytest.approx(expected)
    assert list(graph500.statistics(run)) == list(expected)


@pytest.mark.parametrize(("count", "expected"), [(64, [16.5, 48.5]), (5, [2, 4]), (6, [2, 5]), (7, [2, 6])])
def test_graph500s_quartiles_are_those_of_its_reference_code(count, expected):
    fields = graph500.statistics(run_of(np.arange(1, count + 1)[:, None]))
    assert [fields["bfs_firstquartile_time"], fields["bfs_thirdquartile_time"]] == expected


@pytest.mark.filterwarnings("error")
def test_graph500_has_no_figure_that_it_cannot_know():
    unknown = {name for name, value in graph500.statistics(run_of([[1]])).items() if math.isnan(value)}
    deviations = {"bfs_stddev_time", "bfs_stddev_nedge", "bfs_harmonic_stddev_TEPS"}
    assert unknown == {"SCALE", "edgefactor", "construction_time", *deviations}
    assert graph500.statistics(run_of([[1], [3]]))["bfs_stddev_time"] == pytest.approx(math.sqrt(2))


def test_parameters_have_dotted_keys():
    run = run_of([[1]], graph__scale=3, algorithm___target_="a.b", out="here", timeout=9)
    unless_given = {"graph.order": "given", "scaling": "strong", "processes": 1}
    assert parameters(run) == {"graph.scale": 3, "roots": None, "repeats": 1, "seed": 0} | unless_given


@pytest.mark.parametrize(
    "change",
    [
        {"graph": "road", "checksum": "web"},
        {"checksum": "other"},
        {"algorithm": "yours"},
        {"machine": "other"},
        {"workers": 3},
        {"algorithm__alpha": 1},
        {"machine__cores": 1},
        {"root": "a"},
        {"seed": 1},
        {"min_reach": 0.5},
    ],
    ids=str,
)
def test_another_question_has_another_identity(change):
    assert identity(run_of([[1]], **change)) != identity(run_of([[1]]))


def test_the_number_of_roots_is_part_of_the_question():
    more = run_of([[1]])
    more.config["roots"] = 4
    assert identity(more) != identity(run_of([[1]]))


def test_repeats_paths_and_the_order_of_options_are_no_part_of_the_question():
    one = run_of([[1]], graph__path="a", algorithm__alpha=1, algorithm__beta=2)
    assert identity(one) == identity(run_of([[1, 2]], graph__path="b", algorithm__beta=2, algorithm__alpha=1))


@pytest.mark.parametrize(
    ("first", "second", "keys"),
    [
        ({"graph__scale": 1}, {"graph__scale": 2}, ["graph.scale"]),
        ({"graph__scale": 1}, {"graph__scale": 2, "graph": "road"}, []),
        ({"graph__seed": 0}, {"graph__seed": 1, "seed": 1}, ["seed"]),
        ({"graph__seed": 0}, {"graph__seed": 1}, ["graph.seed"]),
        ({"graph__scale": 0}, {"graph__scale": 1, "seed": 1}, ["graph.scale", "seed"]),
        ({}, {"seed": 1, "graph": "road"}, ["seed"]),
    ],
)
def test_a_key_is_swept_if_it_differs_for_one_owner(first, second, keys):
    assert swept_keys([run_of([[1]], **first), run_of([[1]], **second)]) == keys
