"""`bfs-harness pack`"""

import argparse

from harness.artifact.packing import pack
from harness.cli.terminal import Terminal, printable
from harness.support.files import user_path
from harness.support.wording import counted


def execute(arguments: argparse.Namespace) -> int:
    archive = user_path(arguments.archive)
    manifest = pack(user_path(arguments.folder), archive, arguments.against, Terminal().warn)
    able = sum(not entry.obstacle for entry in manifest.runs)
    content = counted(len(manifest.runs), "run") + f", of which {able} can be rerun" * (
        able < len(manifest.runs)
    )
    print(printable(f"archive: {archive} ({content}; {archive.stat().st_size / 1e6:,.1f} MB)"))
    return 0
