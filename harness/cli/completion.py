"""Tab completion. Hydra installs it and completes the keys; the commands and their names are added here."""

import argparse
import contextlib
import os
import re
import sys
from typing import Any

from hydra._internal.hydra import Hydra

from harness.cli import hydra_flags
from harness.cli.commands import COMMANDS
from harness.config import catalogue
from harness.config.session import Primary, hydra_session
from harness.support.errors import InputError, unknown

_NAMED_FIRST = {"check": "algorithm", "reproduce": "paper"}
_NOT_FOR_USERS = re.compile(r"[+~]?paper\b|.*\._target_=")


def serve(words: list[str]) -> None:
    """`words` is what follows `-sc`."""
    action, _, shell = "".join(words).partition("=")
    if len(words) != 1 or action not in ("install", "uninstall", "query"):
        raise InputError('-sc takes install=SHELL or uninstall=SHELL: eval "$(bfs-harness -sc install=bash)"')
    if action == "query":
        with contextlib.suppress(Exception, SystemExit):  # a half-typed line is no fault
            print("\n".join(_candidates(os.environ["COMP_LINE"][: _cursor()])))
        return
    with hydra_session() as hydra:
        program, sys.argv[0] = sys.argv[0], "bfs-harness"  # which Hydra takes the command's name from
        try:
            getattr(_plugin(hydra, shell), action)()
        finally:
            sys.argv[0] = program


def _cursor() -> int | None:
    return int(os.environ["COMP_POINT"]) if os.environ.get("COMP_POINT") else None


def _plugin(hydra: Hydra, shell: str) -> Any:
    plugins = hydra.get_shell_to_plugin_map(hydra.config_loader)
    if shell not in plugins:
        raise unknown("shell", shell, plugins)
    return plugins[shell][0]


def _candidates(line: str) -> list[str]:
    _, *before, word = re.split(r"\s+", line.lstrip())
    if not before and not word.startswith("-"):
        return [command for command in COMMANDS if command.startswith(word)]
    command, *rest = before if before and before[0] in COMMANDS else ["run", *before]
    if command in _NAMED_FIRST and not rest:
        names = [*catalogue.names(_NAMED_FIRST[command]), *["all"] * (command == "reproduce")]
        return [name for name in names if name.startswith(word)]
    if command not in ("run", "check"):
        return []  # the shell then offers files
    parser = argparse.ArgumentParser(add_help=False, exit_on_error=False)
    hydra_flags.add_to(parser)
    if rest and (choices := hydra_flags.CHOICES.get(rest[-1])):
        return [choice for choice in choices if choice.startswith(word)]
    if word.startswith("-"):
        return [flag for flag in re.findall(r"--[\w-]+", parser.format_help()) if flag.startswith(word)]
    flags, overrides = parser.parse_known_args(
        [f"algorithm={rest[0]}", *rest[1:]] if command == "check" else rest
    )
    with hydra_session(Primary(flags.config_name, flags.config_path, flags.config_dir)) as hydra:
        typed = " ".join([*["--multirun"] * flags.multirun, *overrides, word])
        found = _plugin(hydra, "bash")._query(flags.config_name, typed)
    wanted = ("algorithm.", "repeats=", "seed=", "timeout=", "out=") if command == "check" else ("",)
    return [each for each in found if each.startswith(wanted) and not _NOT_FOR_USERS.match(each)]
