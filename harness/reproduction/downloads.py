"""Fetches the datasets that papers need, after saying how large they are."""

from collections.abc import Iterable

from harness.config.jobs import Job
from harness.reproduction.progress import Display
from harness.support.errors import InputError


def download(jobs: Iterable[Job], display: Display, *, is_wanted: bool) -> None:
    """A dataset that cannot be had costs only its own claims."""
    sources = {job.graph.name: job.graph for job in jobs if job.graph.target.absence(job.graph.options)}
    if not is_wanted:
        if sources:
            display.note(f"not downloaded: {', '.join(sources)}; download=true fetches them")
        return
    sizes: dict[str, int | None] = {}
    for name, source in sources.items():
        try:
            sizes[name] = source.target.download_bytes(source.options)
        except InputError as error:
            display.warn(f"{name} is left out: {error}")
    for name, size in sizes.items():
        display.note(f"{name}: {'its server gives no size' if size is None else _megabytes(size)}")
    if sizes:
        least = "at least " * (None in sizes.values())
        display.note(f"downloading {least}{_megabytes(sum(filter(None, sizes.values())))} in all")
    for name in sizes:
        try:
            sources[name].target.files(sources[name].options)
        except InputError as error:
            display.warn(f"{name} is left out: {error}")


def _megabytes(size: int) -> str:
    return f"{size / 1e6:,.1f} MB"
