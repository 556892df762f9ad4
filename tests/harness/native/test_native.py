"""Algorithms in C and C++."""

import gc
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from samples import PROJECT

import harness
from harness.analysis.run_folders import all_runs
from harness.config import discovery
from harness.native.building import built
from harness.support import host

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not all(map(shutil.which, ("cc", "c++"))), reason="needs cc and c++"),
]

EXAMPLES = PROJECT / "docs" / "examples"
SWEEPING = (EXAMPLES / "sweeping.c").read_text()
SMALL = "graph=uniform graph.vertices=300 roots=2 repeats=1"
PATH = harness.Graph.from_edges([0, 1], [1, 2], directed=True)
TWO_CORES = pytest.mark.skipif(host.available_cores() < 2, reason="needs two cores")


def around(before="", body="", after=""):
    """A right search with the header, in which `body` runs first."""
    return f"""#define _GNU_SOURCE 1
#include <bfs_harness.h>
#include <omp.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>
{SWEEPING}
{before}
int bfs_search_from(bfs_run *run, int32_t root) {{
    {body}
    return bfs_search(run->vertices, run->offsets, run->targets, root, run->workers, run->levels);
}}
{after}
"""


@pytest.fixture
def add(monkeypatch, tmp_path):
    """Writes a file into a folder of plugins, whose name needs quoting."""
    (folder := tmp_path / "my $ #plugins").mkdir()
    monkeypatch.setenv("BFS_HARNESS_PLUGINS", str(folder))
    for name in [name for name in os.environ if name.startswith(("OMP_", "CC", "CXX", "CFLAGS"))]:
        monkeypatch.delenv(name)

    def write(name, text):
        (folder / name).write_text(text)
        discovery.forget()
        return folder / name

    return write


def test_the_guides_examples_pass_check_and_run_beside_tuned(cli, monkeypatch):
    monkeypatch.setenv("BFS_HARNESS_PLUGINS", str(EXAMPLES))
    assert (SWEEPING in (PROJECT / "docs" / "native.md").read_text(), SWEEPING.count("\n")) == (True, 15)
    assert "Sweeps over all vertices" in cli("list").out
    assert not Path("outputs").exists()
    assert [cli(f"check {name}").out.count("passed") for name in ("sweeping", "omp_queue")] == [4, 5]
    assert cli(f"run -m {SMALL} algorithm=sweeping,omp_queue,tuned interleave=true out=a").status == 0
    assert harness.load_results("a").query("algorithm == 'omp_queue'")["lost_races"].ge(0).all()
    assert cli("report a").status == cli("compare a a").status == 0
    assert "-O3 -march=native -fopenmp" in Path("a/report.html").read_text()
    assert all(cli("replay", run.path).status == 0 for run in all_runs("a", print))
    assert "cannot be modelled" in cli("run algorithm=sweeping machine=epyc_rome").err


def test_cpp_needs_no_extern_c_and_a_built_library_no_compiler(cli, add, monkeypatch):
    add("plain-bfs.cpp", SWEEPING)
    source = add(
        "_source.cpp", around("BFS_OPTION(lambda, 3);", 'bfs_count(run, "got", bfs_integer(run, "lambda"));')
    )
    flags = [
        "-shared",
        "-fPIC",
        "-fvisibility=hidden",
        "-O2",
        "-Wall",
        "-Wextra",
        "-Wno-unused-parameter",
        "-Werror",
    ]
    include = subprocess.check_output([sys.executable, "-m", "harness", "--include-dir"], text=True).strip()
    subprocess.run(
        ["c++", *flags, "-fopenmp", "-I", include, source, "-o", source.with_name("built.so")], check=True
    )
    assert cli(f"run {SMALL} algorithm=plain-bfs").status == 0
    monkeypatch.setenv("CXX", "absent++")
    finished = cli(f"run -m {SMALL} algorithm=plain-bfs,built out=a")
    assert (finished.status, "needs a C++ compiler, and there is no absent++" in finished.out) == (0, True)
    assert harness.load_results("a")["status"].tolist() == ["skipped", "ok", "ok"]
    assert cli(f"run {SMALL} algorithm=built algorithm.lambda=9 out=b").status == 0
    assert set(harness.load_results("b")["got"]) == {9}


def test_it_is_built_again_only_when_an_input_changes(cli, add, monkeypatch):
    (compiler := Path("logging-cc")).write_text(
        f'#!/bin/sh\necho "$@" >> {Path("log").absolute()}\nexec cc "$@"\n'
    )
    compiler.chmod(0o755)
    monkeypatch.setenv("CC", "./logging-cc")
    body = 'bfs_count(run, "sum", INCLUDED + linked() + FLAG);'
    add("mine.c", around('// bfs-harness flags: other.c\n#include "one.h"\nint linked(void);', body))

    def after(included, linked, flag):
        add("one.h", '#include "two.h"\n')
        add("two.h", f"#define INCLUDED {included}\n")
        add("other.c", f"int linked(void) {{ return {linked}; }}\n")
        monkeypatch.setenv("CFLAGS", f"-DFLAG={flag} -MMD -MF deps")
        frame = harness.run(*SMALL.split(), "algorithm=mine", "out=a")
        return frame["sum"][0], Path("log").read_text().count(" -o "), len(list(Path("a/runs").iterdir()))

    steps = [(1, 10, 100), (1, 10, 100), (2, 10, 100), (2, 20, 100), (2, 20, 200), (1, 10, 100)]
    expected = [(111, 1, 1), (111, 1, 1), (112, 2, 2), (122, 3, 3), (222, 4, 4), (111, 4, 4)]
    assert [after(*step) for step in steps] == expected
    assert "has no bfs_search" in cli("run algorithm=other").err


def test_a_compile_error_is_shown_whole_and_costs_only_its_own_runs(cli, add):
    add("broken.c", SWEEPING.replace("return 0;", "return nothing;"))
    finished = cli(f"run -m {SMALL} algorithm=broken,serial_bfs workers=1,2 out=a")
    assert (finished.status, finished.err.count("|     return nothing;")) == (1, 1)
    assert "broken.c:14:12: error" in finished.out
    assert set(harness.load_results("a").groupby("algorithm")["status"].first().items()) == {
        ("broken", "crashed"),
        ("serial_bfs", "ok"),
    }
    assert "|     return nothing;" in cli("check broken").err
    with pytest.raises(harness.InputError, match="return nothing;"):
        harness.bfs(PATH, 0, "broken")


@pytest.mark.parametrize(
    ("source", "status", "message"),
    [
        (around(body="return 0;"), "wrong", "has level 1"),
        (around(body="return 7;"), "crashed", "bfs_search_from returned 7"),
        (around(body='return bfs_fail(run, "too big");'), "crashed", "failed: too big"),
        (around(body="signal(SIGSEGV, SIG_DFL); *(volatile int *)run->parents = 1;"), "crashed", "SIGSEGV"),
        (around(body="for (;;) sleep(1);"), "timeout", "after 3 seconds"),
        (around(body='bfs_integer(run, "absent");'), "crashed", "no BFS_OPTION declares absent"),
        (around(body="bfs_incoming(run);"), "crashed", "only in bfs_prepare"),
        (around(body='bfs_count(run, "a/b", 1);'), "crashed", "cannot be called 'a/b'"),
        (around("void absent(void);", "absent();"), "crashed", "undefined symbol: absent"),
        (around("BFS_OPTION(parents, true);"), "wrong", "parent"),
        (around(body="((int32_t *)run->targets)[0] = run->targets[1];"), "wrong", "changed the graph"),
        (SWEEPING.replace("int bfs", "static int bfs"), "crashed", "must not be static"),
        (SWEEPING + "int bfs_prepare(void *run) { return 0; }", "crashed", "must include bfs_harness.h"),
        (SWEEPING + "const int bfs_harness_version = 2;", "crashed", "needs a newer"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_a_fault_is_stored_with_its_cause(cli, add, source, status, message):
    add("faulty.c", source)
    assert cli(f"run {SMALL} algorithm=faulty timeout={3 if status == 'timeout' else 200} out=a").status == 1
    (run,) = all_runs("a", print)
    assert (run.outcome.status, message in run.outcome.message) == (status, True), run.outcome.message


def test_check_shrinks_the_graph(cli, add):
    add("shallow.c", SWEEPING.replace("found = 1; found;", "found = 1; found && level < 2;"))
    assert "has 4 vertices and 3 edges" in cli("check shallow").out


def test_options_keep_their_types(cli, add):
    options = """BFS_OPTION(n, -3); BFS_OPTION(share, 0.5); BFS_OPTION(on, true);
    BFS_OPTION(text, "a) // \\"b");
    // BFS_OPTION(gone, 1);"""
    body = """printf("<%ld %g %ld %s>", (long)bfs_integer(run, "n"), bfs_real(run, "share"),
                     (long)bfs_integer(run, "on"), bfs_text(run, "text"));
              if (root % 2) bfs_count(run, "odd", 1);"""
    add("mine.c", around(options, body))
    keys = "run graph=chain graph.vertices=4 roots=4 repeats=1 algorithm=mine"
    assert '<-3 0.5 1 a) // "b>' in cli(f"{keys} out=a").out
    frame = harness.load_results("a")
    assert frame["odd"].tolist() == (frame["root"] % 2).tolist()
    changed = "algorithm.n=9007199254740993 algorithm.share=2 algorithm.on=false algorithm.text=x"
    assert "<9007199254740993 2 0 x>" in cli(f"{keys} {changed}").out
    assert "must be a whole number" in cli(f"{keys} algorithm.n=0.5").err
    assert "unknown key 'algorithm.gone'" in cli(f"{keys} algorithm.gone=1").err
    add("other.c", around("BFS_OPTION(n, SOME);"))
    assert "BFS_OPTION(n, SOME) needs a default" in cli("list").err


def test_the_steps_come_in_order_and_get_the_graph_itself(add, capfd):
    steps = """
    int bfs_prepare(bfs_run *run) {
        bfs_rows in = bfs_incoming(run);
        run->state = (void *)in.targets;
        return !dprintf(1, "prepare %p %ld;", (void *)run->targets, (long)in.offsets[1]);
    }
    int bfs_collect(bfs_run *run) { return !dprintf(1, "collect;"); }
    void bfs_release(bfs_run *run) { dprintf(1, "release %d;", ((int32_t *)run->state)[1]); }"""
    add("stepwise.c", around(steps, 'dprintf(1, "search;");'))
    graph = harness.Graph.from_edges([0, 1], [1, 2], directed=True)
    graph.transposed()  # a preparation that compiles is made again
    first, last = f"prepare {graph.targets.ctypes.data:#x} 0;", "release 1;"
    harness.run("algorithm=stepwise", "root=0", "repeats=1", "warmup=0", graph=graph)
    assert capfd.readouterr().out == f"{first}search;collect;{last}"
    found = [harness.bfs(graph, root, "stepwise", workers=1).levels.tolist() for root in (0, 1)]
    del graph
    gc.collect()
    assert (found, capfd.readouterr().out) == (
        [[0, 1, 2], [-1, 0, 1]],
        f"{first}{'search;collect;' * 2}{last}",
    )


WHERE = """
    int threads = 0, cpus = 0, sum = 0;
    #pragma omp parallel reduction(+ : threads, cpus, sum)
    {
        cpu_set_t own;
        sched_getaffinity(0, sizeof own, &own);
        threads = 1, cpus = CPU_COUNT(&own), sum = sched_getcpu();
    }
    bfs_count(run, "threads", threads), bfs_count(run, "cpus", cpus), bfs_count(run, "sum", sum);
"""


@TWO_CORES
@pytest.mark.parametrize(
    "first", ["", "harness.bfs(graph, 0, 'where', workers=2)"], ids=["fresh", "after_use"]
)
def test_openmp_gets_a_core_for_each_worker_even_after_the_parent_has_used_it(add, first):
    add("where.c", around(body=WHERE))
    script = f"""
import os, harness, harness.running.core_sharing, harness.support.load
harness.support.load.busy_cpus = harness.running.core_sharing.taken = frozenset  # other tests are running
graph, allowed = harness.Graph.from_edges([0], [1]), os.sched_getaffinity(0)
{first}
frame = harness.run("algorithm=where", "workers=1,2", "root=0", "repeats=1", "timeout=60", graph=graph)
print(frame[["threads", "cpus", "sum"]].to_numpy().tolist(), allowed == os.sched_getaffinity(0))"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=200)
    one, other = host.allowed_cpus()[:2]
    assert done.stdout == f"{[[1, 1, one], [2, 2, one + other]]} True\n", done.stderr


def test_a_run_cannot_spin_during_a_rivals_turn(cli, add):
    spinner = """
    #include <pthread.h>
    static void *spin(void *_) { for (;;) { FILE *file = fopen("spun", "w"); fclose(file); } }
    int bfs_prepare(bfs_run *run) { pthread_t thread; return pthread_create(&thread, 0, spin, 0); }"""
    watch = """int was = unlink("spun") == 0; usleep(20000);
               bfs_count(run, "has_spun", was); bfs_count(run, "spins", access("spun", F_OK) == 0);"""
    add("watcher.c", around(body=watch))
    add("spinner.c", around(spinner, "usleep(20000);"))
    keys = "graph=chain graph.vertices=4 root=0 repeats=4 warmup=0 workers=1 interleave=true"
    assert cli(f"run -m {keys} algorithm=watcher,spinner out=a").status == 0
    frame = harness.load_results("a").query("algorithm == 'watcher'")
    assert (frame["has_spun"].any(), frame["spins"].any()) == (True, False)


@pytest.mark.parametrize("flags", [[], ["-Wl,-rpath,$ORIGIN"]], ids=["copied", "in_place"])
def test_a_library_that_was_built_anew_is_not_taken_for_the_loaded_one(add, flags):
    name = f"anew{len(flags)}"

    def build(number):
        source = add("_source.c", SWEEPING.replace("return 0", f"return {number}"))
        subprocess.run(
            ["cc", "-shared", "-fPIC", *flags, source, "-o", source.with_name(f"{name}.so")], check=True
        )

    build(0)
    assert harness.bfs(PATH, 0, name).levels.tolist() == [0, 1, 2]
    build(5)
    with pytest.warns(UserWarning, match="bfs_search returned 5"):
        harness.run(f"algorithm={name}", "root=0", graph=PATH)


def test_an_edit_is_seen_by_a_process_that_has_loaded_the_earlier_code(add):
    def edit(skew):
        tuning = f"struct Tuning {{ static inline int skew = {skew}; }};\n"
        add("edited.cpp", tuning + SWEEPING.replace("return 0", "levels[root] += Tuning::skew; return 0"))
        return harness.bfs(harness.Graph.from_edges([0], [1]), 0, "edited").levels[0]

    assert [edit(0), edit(3)] == [0, 3]
    with pytest.warns(UserWarning, match="has level 3"):
        harness.run("algorithm=edited", "root=0", graph=PATH)


@pytest.mark.parametrize("flags", ["-L lib -ltheirs", "lib/libtheirs.so"])
def test_a_shared_library_in_the_flags_is_found_when_it_runs(cli, add, flags):
    source = add("_theirs.c", "int theirs(void) { return 0; }")
    (source.parent / "lib").mkdir()
    subprocess.run(["cc", "-shared", "-fPIC", source, "-o", source.parent / "lib/libtheirs.so"], check=True)
    add("mine.c", around(f"// bfs-harness flags: {flags}\nint theirs(void);", "if (theirs()) return 1;"))
    assert cli(f"run {SMALL} algorithm=mine").status == 0


def test_openmps_settings_are_a_part_of_the_run(cli, add, monkeypatch):
    add("mine.c", SWEEPING)
    for binding in ("true", "false"):
        monkeypatch.setenv("OMP_PROC_BIND", binding)
        assert cli(f"run {SMALL} algorithm=mine out=a").status == 0
    assert [run.provenance["dependency"].rpartition("=")[2] for run in all_runs("a", print)] == [
        "true",
        "false",
    ]
    monkeypatch.setenv("OMP_THREAD_LIMIT", "1")
    assert "allows fewer than 2 workers" in cli("run algorithm=mine workers=2").err


def test_the_helper_of_a_python_plugin_is_no_algorithm(cli, add):
    add("wrapper.py", "import ctypes\nLIBRARY = 'libinner.so'\n")
    add("inner.c", "void bfs_search(int *levels) {}")
    assert "inner" not in cli("list").out
    assert "wrapper.py seems to load it" in cli("run algorithm=inner").err


def test_a_search_may_skip_the_graphs_that_it_is_not_meant_for(cli, add):
    step = 'int bfs_prepare(bfs_run *run) { return run->directed ? bfs_skip(run, "undirected only") : 0; }'
    add("choosy.c", around(step))
    add("idle.c", around(body='return bfs_skip(run, "never");'))
    assert cli(f"run -m {SMALL} graph.directed=true,false algorithm=choosy out=a").status == 0
    assert harness.load_results("a")["status"].tolist() == ["skipped", "ok", "ok"]
    assert cli("check choosy").out.count("were skipped: undirected only") == 4
    assert "skips every case" in cli("check idle").err
    with pytest.raises(harness.InputError, match="undirected only"):
        harness.bfs(PATH, 0, "choosy")


def test_a_damaged_library_in_the_cache_is_built_again(cli, add):
    source = add("mine.c", SWEEPING)
    library = built(source, {}).library
    content = library.read_bytes()
    library.write_bytes(content[:2000] + bytes(len(content) - 2000))
    assert cli(f"run {SMALL} algorithm=mine").status == 0
    assert library.read_bytes() == content
