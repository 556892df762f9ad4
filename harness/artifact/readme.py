"""An archive's README, with what an artifact appendix asks for."""

import math
import re
import shlex
from collections.abc import Sequence

import jinja2

from harness.artifact.inputs import Inputs
from harness.artifact.manifest import Manifest
from harness.report import findings, setup, study
from harness.store.runs import Run
from harness.support.wording import counted


def text_of(
    archive: str, wheel: str, manifest: Manifest, runs: list[Run], inputs: Inputs, against: Sequence[str]
) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, ""),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(text=_as_text, command=_command)
    measured = [run.workers_used for run in runs if run.timing == "measured"]
    return environment.get_template("README.md.jinja").render(
        archive=archive,
        wheel=wheel,
        manifest=manifest,
        findings=findings.findings(
            runs,
            study.views_of([] if manifest.reproductions else runs, () if manifest.reproductions else against),
        ),
        setup=setup.paragraph(runs),
        python=runs[-1].provenance["versions"].get("python"),
        has_modelled_runs=len(measured) < len(runs),
        cores=counted(max(measured), "core") if measured else None,
        time=expected_time(manifest.seconds),
        graphs=dict.fromkeys(inputs.described),
        commands=dict.fromkeys(_command(["bfs-harness", *run.provenance["command"][1:]]) for run in runs),
    )


def expected_time(seconds: float) -> str:
    """Rounded up."""
    minutes = max(math.ceil(seconds / 60), 1)
    return counted(minutes, "minute") if minutes < 120 else counted(math.ceil(minutes / 60), "hour")


def _as_text(value: object) -> str:
    """An underscore within a word is no mark-up."""
    return re.sub(r"[\\`*<>\[\]|&#~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", " ".join(str(value).split()))


def _command(words: list[str]) -> str:
    return shlex.join(words).replace("\n", "\n    ")
