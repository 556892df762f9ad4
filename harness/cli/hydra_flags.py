"""Hydra's own flags, under the names that it gives them. Importing this does not load Hydra."""

import argparse

_INFO = ("all", "config", "defaults", "defaults-tree", "plugins", "searchpath")
_CFG = ("job", "hydra", "all")
CHOICES = {"-c": _CFG, "--cfg": _CFG, "-i": _INFO, "--info": _INFO}


def add_to(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("Hydra's flags")
    flag, action = group.add_argument, group.add_mutually_exclusive_group().add_argument
    action("-m", "--multirun", action="store_true", help="sweep over every key with several values")
    action("-r", "--run", action="store_true", help="make one run, which is the default")
    action("-c", "--cfg", choices=_CFG, help="print the config, and run nothing")
    action("-i", "--info", nargs="?", const="all", choices=_INFO, help="print how the config is composed")
    action("--hydra-help", action="store_true", help="print Hydra's own help")
    action("-sc", "--shell-completion", action="store_true", help='eval "$(bfs-harness -sc install=bash)"')
    flag("--resolve", action="store_true", help="with --cfg: resolve interpolations")
    flag("-p", "--package", metavar="KEY", help="with --cfg: print only this part")
    flag("-cn", "--config-name", metavar="NAME", default="config", help="start from NAME.yaml")
    flag("-cd", "--config-dir", metavar="DIR", help="also look for configs here, after the project's own")
    flag("-cp", "--config-path", metavar="DIR", help="the same, but before the project's own")


def only_ask(parsed: argparse.Namespace) -> bool:
    """Whether they ask about the config in place of running it."""
    flags = ("cfg", "info", "hydra_help", "shell_completion", "resolve", "package")
    return any(getattr(parsed, flag, None) for flag in flags)
