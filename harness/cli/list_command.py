"""`bfs-harness list`"""

import argparse

from harness.cli.terminal import Terminal, printable
from harness.config import catalogue


def execute(arguments: argparse.Namespace) -> int:
    Terminal().warn_of_plugins()
    sections = []
    for group in catalogue.LISTED:
        names = catalogue.names(group)
        width = max(map(len, names))
        lines = [
            f"  {printable(name):{width}}  {printable(catalogue.description(group, name))}" for name in names
        ]
        usage = "reproduce NAME" if group == "paper" else f"{group}=NAME"
        sections.append("\n".join([f"{group}s ({usage})", *lines]))
    print("\n\n".join(sections))
    return 0
