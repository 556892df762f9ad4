"""What each figure draws, read back from matplotlib."""

import json

import numpy as np
import pytest
from matplotlib.colors import to_hex
from synthetic import run_of, stored

import harness
from harness.analysis import resampling
from harness.engines.model.accounts import CAUSES
from harness.report import causes, paper_figures, scaling, style, traces
from harness.reproduction.verdict_files import DrawnFigure, DrawnMark

TIMES = np.array([[1, 2, 3], [2, 4, 6], [3, 3, 3]]) / 10
SERIAL = [0.2, 0.3, 0.4]
NAN = np.nan
TRACE = {
    "frontier": np.array([1, 40, 7]),
    "bottom_up": np.array([[0, 0], [1, 1]]),
    "began": np.array([[0, NAN], [0.002, 0.001]]),
    "ended": np.array([[0.001, NAN], [0.004, 0.004]]),
    "vertices": np.array([[1, 0], [15, 25]]),
    "edges": np.array([[40, 0], [60, 90]]),
}


def points_and_bars(axis):
    """For each series: its points, and the two ends of each bar, which are none where it has no bar."""
    return [
        (line.get_xydata().tolist(), [bar.tolist() for bar in bars.get_segments()])
        for line, _, (bars,) in axis.containers
    ]


def stars(axis):
    points = [point for line in axis.lines if line.get_marker() == "*" for point in line.get_xydata()]
    return [point.tolist() for point in points if np.isfinite(point).all()]


def texts(artists):
    return [artist.get_text().replace("\n", " ") for artist in artists]


def assert_close(found, expected):
    if isinstance(expected, list | tuple):
        assert len(found) == len(expected)
        for one, other in zip(found, expected, strict=True):
            assert_close(one, other)
    else:
        assert found == pytest.approx(expected)


def test_curves_of_speedup_and_throughput():
    runs = [run_of(TIMES / workers, SERIAL, workers=workers, key=str(workers)) for workers in (4, 1, 2)]
    (speedups, caption), (rates, _) = scaling.figures(runs, {"2": {"speedup": 1.5}, "4": {"mteps": 9}})
    for figure, measure, unit in ((speedups, resampling.speedup, 1), (rates, resampling.mteps, 10 / 3)):
        ends = measure(runs[1]).interval()
        points = [[workers, unit * workers] for workers in (1, 2, 4)]
        bars = [[[workers, end * workers] for end in ends] for workers in (1, 2, 4)]
        assert_close(points_and_bars(*figure.axes), [(points, bars)])
        ideal = ["ideal"] * (figure is speedups)
        assert texts(figure.legends[0].texts) == ["mine", "measured", "published", *ideal]
    assert (stars(*speedups.axes), stars(*rates.axes)) == ([[2, 1.5]], [[4, 9]])
    assert [figure.axes[0].get_ylabel() for figure in (speedups, rates)] == [
        "speed-up over the serial search",
        "millions of edges a second",
    ]
    assert caption == (
        "Speed-up over the serial search on host, measured, at each root's median time. "
        "Bars are 95% confidence intervals."
    )


def test_dots_have_bars_only_where_there_is_an_interval_and_keep_their_flags():
    many = run_of(TIMES / 2, SERIAL, algorithm="b", key="many")
    lone = run_of([[1]], 0.4, algorithm="a", shared_cores=True)
    (figure, caption), _ = scaling.figures([many, lone], {"many": {"speedup": 5}})
    (axis,), (low, high) = figure.axes, resampling.speedup(many).interval()
    assert texts(axis.get_yticklabels()) == ["a; 2 workers", "b; 2 workers"]
    assert_close(points_and_bars(axis), [([[0.4, 0]], [[]]), ([[2, 1]], [[[low, 1], [high, 1]]])])
    assert stars(axis) == [[5, 1]]
    assert [(mark.get_text(), mark.xy) for mark in axis.texts] == [("*", (0.4, 0))]
    assert caption.endswith(
        "A point without a bar has too few trials for an interval, or does not vary. "
        "Note: * shared its cores with another run."
    )


def test_a_curve_of_single_modelled_trials_promises_no_interval():
    runs = [run_of([[1 / workers]], workers=workers, timing="modelled") for workers in (1, 2, 4)]
    ((figure, caption),) = scaling.figures(runs, {})
    assert_close(points_and_bars(*figure.axes), [([[1, 1], [2, 2], [4, 4]], [[], [], []])])
    assert (figure.axes[0].lines[0].get_marker(), "95%" in caption) == ("s", False)


def test_runs_with_other_seeds_have_their_own_curves():
    runs = [
        run_of([[1 / (workers + seed)]], workers=workers, seed=seed)
        for seed in (0, 1)
        for workers in (1, 2, 4)
    ]
    axes = [axis for figure, _ in scaling.figures(runs, {}) for axis in figure.axes]
    assert [axis.get_title() for axis in axes] == ["web, seed=0", "web, seed=1"]
    assert_close(points_and_bars(axes[1])[0][0], [[1, 2], [2, 3], [4, 5]])


def test_the_time_of_each_cause_is_summed_over_workers_and_stacked():
    def accounted(workers):
        spent = {
            f"seconds_in.{cause}": np.outer([0.001, 0.003], np.full(workers, at))
            for at, cause in enumerate(CAUSES, 1)
        }
        contended = {f"contended.{name}": np.full(2, each) for name, each in (("queue", 10), ("calm", 1))}
        return run_of([[1, 1]], workers=workers, timing="modelled", counters=spent | contended)

    ((figure, _),) = causes.figures([accounted(4), accounted(2), run_of([[1]])])
    (axis,) = figure.axes
    assert texts(axis.get_xticklabels()) == ["2", "4"]
    assert_close(
        [[(bar.get_y(), bar.get_height()) for bar in bars] for bars in axis.containers],
        [[(workers * at * (at - 1), workers * 2 * at) for workers in (2, 4)] for at in range(1, 8)],
    )
    legend = figure.legends[0]
    assert texts(legend.texts) == list(CAUSES)
    assert [to_hex(bars[0].get_facecolor()) for bars in axis.containers] == [
        handle.get_color() for handle in legend.legend_handles
    ]
    assert axis.get_xlabel() == "workers\nmost contended with 4: queue"


def frontier_axis(frontier, vertices):
    trace = {
        "frontier": np.array(frontier),
        "bottom_up": TRACE["bottom_up"],
        "vertices": np.array(vertices)[:, None],
    }
    (axis,) = traces.frontiers([("title", run_of([[1]], trace=trace))]).axes
    return axis


@pytest.mark.parametrize("vertices", [[1, 90, 7], [1, 3, 9, 0], [0, 0]])
def test_frontiers_are_drawn_by_level_and_direction(vertices):
    axis = frontier_axis([1, 40, 7], vertices)
    assert_close(
        [[(bar.get_center()[0], bar.get_height()) for bar in bars] for bars in axis.containers],
        [[(0, 1), (2, 7)], [(1, 40)]],
    )
    assert [to_hex(bars[0].get_facecolor()) for bars in axis.containers] == list(style.COLOURS[:2])


@pytest.mark.parametrize("vertices", [[1, 47], [1, 40, 5], [1, 40, 7, 2]])
def test_rounds_that_are_not_levels_are_drawn_as_they_were_recorded(vertices):
    axis = frontier_axis([1, 40, 7], vertices)
    bars = sorted((bar.get_center()[0], bar.get_height()) for bars in axis.containers for bar in bars)
    assert_close(bars, list(enumerate(vertices)))
    assert axis.get_xlabel().startswith("round")


def test_a_deep_search_has_a_line_of_frontiers():
    sizes = np.arange(1, 101)
    axis = frontier_axis(sizes, sizes)
    downwards, upwards = (line.get_ydata() for line in axis.lines)
    np.testing.assert_array_equal(downwards, [1, NAN, *sizes[2:]])
    np.testing.assert_array_equal(upwards, [NAN, 2, *[NAN] * 98])


def test_stages_are_shares_of_the_workers_time():
    own = TRACE | {"t_a": np.array([1.0, 0]), "t_b": np.array([2.0, 2])}
    figure = traces.stages(
        [("plain", run_of([[1]], trace=TRACE)), ("own", run_of([[1]], trace=own, timing="modelled"))]
    )
    rows = figure.axes[0].containers
    assert_close(
        [[(bar.get_x(), bar.get_width()) for bar in row] for row in rows],
        [[(0, 75), (75, 25)], [(0, 20), (20, 80)]],
    )
    assert [row[0].get_hatch() or "" for row in rows] == ["", "//"]
    assert texts(figure.legends[0].texts) == ["working", "waiting or idle", "T_A", "T_B"]


def test_a_timeline_has_a_box_for_each_spell_of_work():
    (axis,) = traces.timelines([("title", run_of([[1]], trace=TRACE))]).axes
    (boxes,) = axis.collections
    spans = [
        (box.x0, box.x1, (box.y0 + box.y1) / 2) for box in (path.get_extents() for path in boxes.get_paths())
    ]
    assert_close(spans, [(0, 1, 0), (1, 4, 1), (2, 4, 0)])
    assert list(map(to_hex, boxes.get_facecolors())) == [style.COLOURS[at] for at in (0, 5, 5)]
    assert axis.get_xlabel() == "measured milliseconds"


def test_perfettos_file_is_in_microseconds(tmp_path):
    traces.write_chrome_trace(tmp_path / "trace.json", "title", run_of([[1]], trace=TRACE))
    events = json.loads((tmp_path / "trace.json").read_text())["traceEvents"]
    assert [
        [each[key] for key in ("name", "tid", "ts", "dur", "args")] for each in events if each["ph"] == "X"
    ] == [
        ["level 0", 0, 0, 1000, {"vertices": 1, "edges": 40}],
        ["level 1", 1, 1000, 3000, {"vertices": 25, "edges": 90}],
        ["level 1", 0, 2000, 2000, {"vertices": 15, "edges": 60}],
    ]


def test_a_papers_curve_has_our_ranges_and_its_points():
    marks = [DrawnMark("", "", *mark) for mark in ((4, 3.5, [3, 2, 5]), (1, None, [1, 1, 1]), (8, 6, None))]
    (axis,) = paper_figures.draw(DrawnFigure("Figure 1", "threads", "speed-up", "modelled", marks)).axes
    ((points, bars),) = points_and_bars(axis)
    np.testing.assert_array_equal(points, [[1, 1], [4, 3], [8, NAN]])
    assert bars == [[], [[4, 2], [4, 5]], []]
    assert stars(axis) == [[4, 3.5], [8, 6]]


def test_a_papers_rows_stand_in_their_panels():
    marks = [
        DrawnMark("left", "", "web", 9, [3, 2, 5]),
        DrawnMark("right", "", "road", 4, [6, 5, 8]),
    ]
    left, right = paper_figures.draw(DrawnFigure("Figure 2", "", "speed-up", "measured", marks)).axes
    assert texts(left.get_yticklabels()) == ["web", "road"]
    assert (points_and_bars(left), stars(left)) == ([([[3, 0]], [[[2, 0], [5, 0]]])], [[9, 0]])
    assert (points_and_bars(right), stars(right)) == ([([[6, 1]], [[[5, 1], [8, 1]]])], [[4, 1]])


def test_python_gets_the_figures_of_the_valid_runs(tmp_path):
    valid = run_of([[0.5]], 2, trace=TRACE, shared_cores=True)
    figures = harness.load_figures(stored(tmp_path, valid, run_of([[0.1]], 2, algorithm="b", status="wrong")))
    assert list(figures) == ["scaling-1", "scaling-2", "frontiers", "stages", "timelines"]
    assert [points_and_bars(*figures[name].axes) for name in ("scaling-1", "scaling-2")] == [
        [([[4, 0]], [[]])],
        [([[2, 0]], [[]])],
    ]
    assert texts(figures["stages"].axes[0].get_yticklabels()) == [
        "mine on web; host, 2 workers, measured, on shared cores"
    ]


def test_more_curves_than_colours_go_into_further_figures():
    runs = [run_of([[1]], workers=workers, algorithm=f"a{at}") for at in range(11) for workers in (1, 2, 4)]
    legends = [
        [text.get_text() for text in figure.legends[0].get_texts()] for figure, _ in scaling.figures(runs, {})
    ]
    assert legends == [[*(f"a{at}" for at in range(10)), "measured"], ["a10", "measured"]]
