"""Parses the command line. Each command imports what it needs, so that `--help` stays quick."""

import argparse
import importlib
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from harness.engines.ranks import environment
from harness.support.errors import InputError, unknown

BAD_INPUT = 2
INTERRUPTED = 130

_COMMANDS = {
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
  repeats, warmup, seed        timed searches from each root; untimed ones; the seed of roots and graph
  timeout, trace               seconds for a run; whether to record every level
  out=DIR                      default: a new folder under outputs/; naming an existing one resumes it
"""
_READ_HELP = "how to read the file, as for run: graph.format, graph.directed, graph.header, ..."


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see {self.prog} --help")


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    launch = environment.launch()
    if launch is None or launch.size == 1:
        return _execute(words)
    from harness.config.discovery import discover
    from harness.engines.ranks.inherited import run_as_job

    try:
        return run_as_job(launch, lambda: _execute(words), discover)
    except InputError as error:
        return BAD_INPUT if launch.rank else _fail(str(error), BAD_INPUT)


def _execute(words: list[str]) -> int:
    try:
        parsed = _parse(words)
        status = int(importlib.import_module(f"harness.cli.{parsed.command}_command").execute(parsed))
        sys.stdout.flush()
        return status
    except BrokenPipeError:  # the reader has seen enough; Python would complain again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except InputError as error:
        return _fail(str(error), BAD_INPUT)
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error), BAD_INPUT)
    except MemoryError as error:
        return _fail(f"out of memory: {error}", BAD_INPUT)
    except KeyboardInterrupt:
        return _fail("interrupted", INTERRUPTED)


def _fail(message: str, status: int) -> int:
    print("error:", " ".join(message.splitlines()), file=sys.stderr)
    return status


def _parse(arguments: list[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="bfs-harness", description="Reproduce, compare and extend parallel breadth-first search."
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    parsers = {
        name: commands.add_parser(name, help=text, description=text) for name, text in _COMMANDS.items()
    }
    run, inspect, convert = parsers["run"], parsers["inspect"], parsers["convert"]
    run.epilog, run.formatter_class = _RUN_HELP, argparse.RawDescriptionHelpFormatter
    run.add_argument("-m", "--multirun", action="store_true", help="sweep over every key with several values")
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
    if not arguments or arguments[0].startswith("-"):
        return parser.parse_args(arguments)
    if arguments[0] not in parsers:
        raise unknown("command", arguments[0], parsers)
    # Flags may stand between overrides, which only a command's own parser can allow.
    return parsers[arguments[0]].parse_intermixed_args(
        arguments[1:], argparse.Namespace(command=arguments[0])
    )
