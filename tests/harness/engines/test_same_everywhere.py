"""A modelled result does not depend on the computer that makes it."""

import json
import os
import platform
import subprocess
import sys

import golden
import numba
import pytest
from running import team_on
from samples import PROJECT

from harness.engines.model.instrumenting import effects
from harness.engines.model.instrumenting.ir_text import Function
from harness.plugin import kernel
from harness.support.arrays import aligned_zeros
from harness.support.jit import primitive

pytestmark = pytest.mark.slow

RECORDED = json.loads((PROJECT / "tests/fixtures/golden.json").read_text())


def assert_same(found, expected):
    assert found.keys() == expected.keys()
    for case, figures in expected.items():
        assert found[case] == pytest.approx(figures, rel=1e-3, abs=0), case


@pytest.mark.skipif(RECORDED["compiler"] != golden.COMPILER, reason=f"they need {RECORDED['compiler']}")
def test_this_computer_repeats_the_recorded_results():
    assert_same(golden.results(), RECORDED["results"])


@pytest.mark.timeout(900)
@pytest.mark.skipif(platform.machine() != "x86_64", reason="the processors are of x86-64")
@pytest.mark.parametrize(("processor", "features"), [("generic", ""), ("znver1", "+sse4.2,-avx")])
def test_so_does_one_with_another_processor(processor, features):
    other = {"NUMBA_CPU_NAME": processor, "NUMBA_CPU_FEATURES": features, "PYTHONHASHSEED": "random"}
    other["NUMBA_OPT"] = "1"  # which changes no result either, and compiles sooner
    printed = subprocess.check_output([sys.executable, golden.__file__], env=os.environ | other, timeout=800)
    assert_same(json.loads(printed)["results"], golden.results())


def caveat_of(function, root=1):
    team = team_on("xeon_e7_4870", "team", 1)
    observation = team.observe()
    team.bind(function, aligned_zeros(64), None)(root)
    return observation.caveat


@primitive(numba.int64)
def cycles(emit):
    return emit.call("llvm.readcyclecounter", emit.llvm_type(numba.int64))


def test_an_operation_without_a_cost_is_named_if_it_runs():
    @kernel
    def stamp(worker, data, root):
        if root:
            data[0] = cycles()

    assert caveat_of(stamp, 0) == ""
    assert caveat_of(stamp, 1) == "the cost of llvm.readcyclecounter is not modelled"


@pytest.mark.parametrize(
    ("line", "weight"),
    [
        ("%a = add i64 %i, 1", 0),
        ("%a = add i64 %i, %j", 1),
        ("%b = add i64 %i, 1", 1),
        ("%b = udiv i64 %i, %j", 20),
        ("%b = call i64 @llvm.smax.i64(i64 %i, i64 %j)", 1),
        ("%b = va_arg ptr %p, i64", None),
        ("%b = call i64 @llvm.x86.rdtsc()", None),
    ],
)
def test_the_weight_of_an_instruction(line, weight):
    function = Function(f"entry:\n  {line}\n  %item = getelementptr i32, ptr %p, i64 %a\n  ret i64 %b")
    assert effects.weight(function.blocks["%entry"].instructions[0], function) == weight


CACHED_BY_NUMBA = """
import numba
from harness.plugin import compiled, kernel

@numba.njit(cache=True, _nrt=False)
def theirs(data):
    return data.sum()

@compiled
def ours(data):
    return data.sum()

def caveat_of(callee):
    from running import team_on
    from harness.plugin import aligned_zeros
    @kernel
    def add_up(worker, data, root):
        data[0] = callee(data)
    team = team_on("xeon_e7_4870", "team", 1)
    observation = team.observe()
    team.bind(add_up, aligned_zeros(4096), None)(0)
    return f"{observation.seconds} {observation.caveat}"

print(caveat_of(ours), caveat_of(theirs), sep="\\n")
"""


def test_a_callee_costs_the_same_from_our_cache_and_is_owned_up_to_from_numbas(tmp_path):
    (tmp_path / "callees.py").write_text(CACHED_BY_NUMBA)
    paths = {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(PROJECT / "tests" / "support")])}
    fresh, loaded = (
        subprocess.check_output(
            [sys.executable, "-c", "import callees"], env=os.environ | paths, text=True, timeout=200
        ).splitlines()
        for _ in range(2)
    )
    assert loaded[0] == fresh[0]
    assert [len(line.split()) for line in fresh] == [1, 1]
    assert "theirs comes from numba's own cache" in loaded[1]
