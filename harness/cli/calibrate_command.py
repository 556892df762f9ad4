"""`bfs-harness calibrate`"""

import argparse

from harness.cli.terminal import printable
from harness.config import catalogue
from harness.engines.model.calibration import measure_host
from harness.engines.model.profile import Profile
from harness.support import host
from harness.support.files import replacing


def execute(arguments: argparse.Namespace) -> int:
    path = catalogue.LOCAL_FOLDER / "machine" / "calibrated.yaml"
    path.parent.mkdir(parents=True, exist_ok=True)
    lines = [
        f"# Modelled: {printable(host.cpu_model())}, as bfs-harness calibrate measured it.",
        f"_target_: {Profile.__module__}.{Profile.__name__}",
    ]
    for key, value, source in measure_host():
        lines.append(f"{key}: {round(value, 3)}" + (f"  # {source}" if source else ""))
        print(lines[-1], flush=True)
    with replacing(path) as temporary:
        temporary.write_text("\n".join([*lines, ""]), encoding="utf-8")
    print(f"wrote {path}; use it as machine=calibrated")
    return 0
