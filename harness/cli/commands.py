"""The commands and their arguments."""

import argparse
from collections.abc import Callable
from typing import Any, NoReturn

from harness.cli import hydra_flags
from harness.native.declarations import INCLUDE_FOLDER
from harness.support.errors import InputError, unknown

COMMANDS = {
    "run": "run one search or a sweep, validate it and store it",
    "list": "list the algorithms, graphs, machines, experiments and papers",
    "inspect": "say how a graph file is read",
    "convert": "write a graph file in another format",
    "reproduce": "run a paper's experiments, and give a verdict on each of its claims",
    "report": "turn a folder of results into report.html, figures and tables",
    "compare": "set two folders' verdicts side by side, and say whether the second's runs are slower",
    "replay": "run a stored run again, and say what differs",
    "check": "hold an algorithm to the contract, and show the smallest graph on which it fails",
    "calibrate": "measure this host, and write its profile for machine=calibrated",
}
_RUN_HELP = """\
examples:
  bfs-harness run graph=file graph.path=roads.mtx
  bfs-harness run -m algorithm=serial_bfs,tuned workers=1,2 graph=kronecker graph.scale=18

keys:
  graph=NAME, graph.*          a generator, a dataset, or graph=file graph.path=FILE
  algorithm=NAME, algorithm.*  default: tuned
  machine=NAME, machine.*      default: host, which is measured; any other is modelled
  workers=N                    default: all that the machine has
  roots=N, root=LABEL          N seeded random roots, or one given root
  min_reach=SHARE              only roots that reach this share of the vertices
  repeats, warmup, seed        timed searches from each root; untimed ones; the seed of roots and graph
  timeout, trace               seconds for a run; whether to record every level
  interleave=true              the runs on one graph take turns, so that noise falls on all alike
  summary=graph500|rivals      prints more below the table
  experiment=NAME              a preset, which further keys override
  out=DIR                      default: a new folder under outputs/; naming an existing one resumes it

With --cfg job, it prints every key of the chosen graph, algorithm and machine, and runs nothing.
"""
_READ_HELP = "how to read the file, as for run: graph.format, graph.directed, graph.header, ..."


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
    "--include-dir": (lambda: INCLUDE_FOLDER, "print the folder of bfs_harness.h"),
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
    run.add_argument("overrides", nargs="*", metavar="KEY=VALUE")
    inspect.add_argument("file", metavar="FILE")
    inspect.add_argument("--json", action="store_true", help="print JSON")
    convert.add_argument("file", metavar="IN")
    convert.add_argument(
        "out", metavar="OUT", help=".h5 .txt .edges .el .csv .tsv .mtx .sg .adj, then .gz .bz2 .xz or .zst"
    )
    parsers["reproduce"].add_argument("paper", metavar="PAPER|all")
    parsers["reproduce"].add_argument(
        "overrides",
        nargs="*",
        default=[],
        metavar="KEY=VALUE",
        help="size=NAME, size.NAME=VALUE, machine=NAME, download=true, out=DIR, and keys for every run",
    )
    parsers["report"].add_argument("folder", metavar="DIR", help="or one run file")
    parsers["compare"].add_argument("old", metavar="DIR_A")
    parsers["compare"].add_argument("new", metavar="DIR_B")
    parsers["replay"].add_argument("file", metavar="RUN.h5")
    parsers["check"].add_argument("algorithm", metavar="ALGORITHM")
    parsers["check"].add_argument(
        "overrides", nargs="*", default=[], metavar="KEY=VALUE", help="algorithm.*, repeats, timeout"
    )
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
