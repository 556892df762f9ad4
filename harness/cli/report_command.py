"""`bfs-harness report`"""

import argparse

from harness.cli.terminal import Terminal, printable
from harness.report.page import write_report
from harness.support.files import user_path


def execute(arguments: argparse.Namespace) -> int:
    page = write_report(user_path(arguments.folder), Terminal().warn, arguments.against)
    print(printable(f"report: {page}"))
    return 0
