"""The commands and their arguments."""

import argparse
from collections.abc import Callable
from typing import Any, NoReturn

from harness.cli import hydra_flags
from harness.native.declarations import INCLUDE_FOLDER
from harness.support.errors import InputError, unknown

COMMANDS = {
    "run": "time an algorithm on a graph, check its answers and store the results",
    "list": "list the algorithms, graphs, machines, experiments and papers",
    "inspect": "show how a graph file is read: its format, its size and whether it is directed",
    "convert": "write a graph file in another format",
    "reproduce": "repeat a paper's experiments, and say for each of its claims whether it held",
    "report": "turn a folder of results into report.html, figures and tables",
    "lines": "print the source lines of modelled kernels that cost most, and the data that they contend for",
    "compare": "compare two folders of results, and say whether the second's runs are slower",
    "replay": "repeat a stored run and say whether its results have changed, or repeat a failure of check",
    "pack": "put a folder of results, its plugins and its graphs into an archive that others can rerun",
    "rerun": "make the runs of such an archive again, and say whether the results are the same",
    "check": "test an algorithm for wrong answers, races and bad indices, and find a small failing graph",
    "calibrate": "measure this computer, so that the simulator can model it as machine=calibrated",
}
_RUN_HELP = """\
A trial is one timed search. A run is all the trials of one algorithm on one graph, with one
machine and number of workers. With -m, every combination of the listed values is a run.

examples:
  bfs-harness run graph=file graph.path=roads.mtx
  bfs-harness run -m algorithm=serial_bfs,tuned workers=1,2 graph=kronecker graph.scale=18

keys:
  graph=NAME, graph.*          a generator, a dataset, or graph=file graph.path=FILE
  graph.order=ORDER            renumber the vertices: given, random, degree or rcm
  algorithm=NAME, algorithm.*  the algorithm and its options (default: tuned)
  machine=NAME, machine.*      host is this computer (the default); any other is simulated
  machine.placement=HOW        pin the workers: compact, spread or none
  machine.memory=POLICY        place pages on NUMA nodes: interleave, local or system
  workers=N                    the number of threads or MPI ranks (default: all of the machine's)
  scaling=weak                 grow a generated graph in proportion to the workers
  roots=N, root=LABEL          search from N random vertices, or from the one that you name
  min_reach=SHARE              choose only roots that reach this fraction of the vertices
  repeats=N                    the number of trials from each root
  processes=N                  spread the repeats over N fresh processes
  warmup=N                     the number of untimed searches before the trials
  seed=N                       the random seed of the roots, the graph and the simulator
  timeout=SECONDS              the time limit of each run
  trace=false                  do not record what each worker does at each level
  interleave=true              alternate between the runs on a graph, trial by trial, so that
                               background noise affects them equally
  summary=graph500             also print Graph500's statistics
  summary=rivals               also print the first algorithm's speed-up over the best other one
  columns=NAME,NAME            add memory, edges_examined or rounds to the table
  hydra/sweeper=optuna         with -m, look for the fastest values, as of KEY=interval(1,64)
  experiment=NAME              use a saved set of keys, which those that you give override
  out=DIR                      the folder for the results (default: a new one under outputs/);
                               runs that it already holds are not made again

bfs-harness list prints the names. Add --cfg job to a command to see all its keys without running it.
"""
_READ_HELP = "the same keys as run takes for a file, such as graph.format, graph.directed and graph.header"
_REPRODUCE_HELP = (
    "size=quick (the default), size=hour or size=paper chooses how large the graphs are, and "
    "size.NAME=VALUE changes "
    "one variable of that size; machine=NAME uses another machine than the paper's; download=true fetches "
    "missing datasets; only=ID,ID tests just those claims; out=DIR names the results folder; other keys, "
    "such as seed=1, apply to every run"
)
_CHECK_HELP = (
    "the algorithm's options (algorithm.*); repeats=N, in proportion to which it tries more schedules "
    "(default: 2); seed=N for other schedules; timeout=SECONDS for each case; out=DIR for a failure's file"
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see {self.prog} --help")


class _Show(argparse.Action):
    const: Callable[[], object]

    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> NoReturn:
        print(self.const())
        parser.exit()


def _version() -> str:
    from importlib.metadata import version

    return f"bfs-harness {version('bfs-harness')}"


_QUESTIONS: dict[str, tuple[Callable[[], object], str]] = {
    "--version": (_version, "print the version"),
    "--include-dir": (lambda: INCLUDE_FOLDER, "print the folder of bfs_harness.h, for C and C++ plugins"),
}


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="bfs-harness", description="Reproduce, compare and extend parallel breadth-first search."
    )
    for flag, (answer, text) in _QUESTIONS.items():
        parser.add_argument(flag, action=_Show, const=answer, nargs=0, help=text)
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    parsers = {
        name: commands.add_parser(name, help=text, description=text) for name, text in COMMANDS.items()
    }
    run, inspect, convert = parsers["run"], parsers["inspect"], parsers["convert"]
    run.epilog, run.formatter_class = _RUN_HELP, argparse.RawDescriptionHelpFormatter
    hydra_flags.add_to(run)
    run.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="what to run; see the keys below")
    inspect.add_argument("file", metavar="FILE", help="the graph file")
    inspect.add_argument("--json", action="store_true", help="print the facts as JSON")
    convert.add_argument("file", metavar="IN", help="the graph file to read")
    convert.add_argument(
        "out",
        metavar="OUT",
        help="the file to write. Its ending chooses the format: .h5 .txt .edges .el .csv .tsv .mtx .sg or "
        ".adj. Add .gz .bz2 .xz or .zst to compress it",
    )
    parsers["reproduce"].add_argument("paper", metavar="PAPER|all", help="bfs-harness list names the papers")
    parsers["reproduce"].add_argument(
        "overrides", nargs="*", default=[], metavar="KEY=VALUE", help=_REPRODUCE_HELP
    )
    parsers["report"].add_argument("folder", metavar="DIR", help="a folder of results, or one run's file")
    for name in ("report", "pack"):
        parsers[name].add_argument(
            "--against",
            action="append",
            default=[],
            metavar="NAME|KEY=VALUE",
            help="the algorithm or option that the others are compared with; repeat it to name both",
        )
    parsers["pack"].add_argument("folder", metavar="DIR", help="a folder of results, of run or of reproduce")
    parsers["pack"].add_argument("archive", metavar="ARCHIVE.zip", help="the file to write")
    parsers["rerun"].add_argument("archive", metavar="ARCHIVE.zip", help="a file that pack has written")
    parsers["rerun"].add_argument(
        "--out", metavar="DIR", help="where to unpack it and store the new runs (default: ARCHIVE-rerun)"
    )
    parsers["compare"].add_argument("old", metavar="DIR_A", help="the results from before a change")
    parsers["compare"].add_argument("new", metavar="DIR_B", help="the results from after it")
    parsers["replay"].add_argument(
        "file", metavar="FILE", help="a folder of results, one run's file, or a file that check wrote"
    )
    parsers["lines"].add_argument("folder", metavar="DIR", help="a folder of results, or one run's file")
    parsers["lines"].add_argument(
        "--top", type=int, default=8, metavar="N", help="how many lines (default: 8)"
    )
    parsers["check"].add_argument("algorithm", metavar="ALGORITHM", help="a built-in one, or a plugin's")
    parsers["check"].add_argument("overrides", nargs="*", default=[], metavar="KEY=VALUE", help=_CHECK_HELP)
    for reader in (inspect, convert):
        reader.add_argument("overrides", nargs="*", default=[], metavar="KEY=VALUE", help=_READ_HELP)
    if not arguments or arguments[0] in ("-h", "--help", *_QUESTIONS):
        return parser.parse_args(arguments)
    # Hydra's users type its flags first, and so does its completion.
    command, *rest = arguments
    if command.startswith("-"):
        command, rest = "run", [word for word in arguments if word != "run"]
    if command not in parsers:
        raise unknown("command", command, parsers)
    # Flags may stand between overrides, which only a command's own parser can allow.
    parsed = parsers[command].parse_intermixed_args(rest)
    parsed.command = "config" if hydra_flags.only_ask(parsed) else command
    return parsed
