"""The harness itself as a wheel, and the versions of the packages that a study needs."""

import base64
import hashlib
import importlib.metadata
import importlib.resources
import io
import re
import zipfile
from collections.abc import Iterable
from pathlib import Path

_NAME = "bfs-harness"
_PACKAGES = ("harness", "harness.conf", "harness.graphs", "harness.plugins")  # apart, in a clone
_WHEEL = "Wheel-Version: 1.0\nGenerator: bfs-harness\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
_IMPORT = re.compile(rb"(?m)^\s*(?:from|import)\s+(\w+)")


def wheel() -> tuple[str, bytes]:
    """Its file's name and content, from the code that is running."""
    own = importlib.metadata.distribution(_NAME)
    stem, files = f"bfs_harness-{own.version}", dict[str, bytes]()
    for package in _PACKAGES:
        folder = Path(str(importlib.resources.files(package)))
        for path in sorted(folder.rglob("*")):
            if path.is_file() and "__pycache__" not in path.relative_to(folder).parts:
                files[(Path(*package.split(".")) / path.relative_to(folder)).as_posix()] = path.read_bytes()
    texts = {"METADATA": own.read_text("METADATA") or own.read_text("PKG-INFO"), "WHEEL": _WHEEL}
    texts["entry_points.txt"] = own.read_text("entry_points.txt")
    files |= {f"{stem}.dist-info/{name}": (text or "").encode() for name, text in texts.items()}
    record = [f"{name},sha256={_digest(content)},{len(content)}" for name, content in files.items()]
    files[f"{stem}.dist-info/RECORD"] = "\n".join([*record, f"{stem}.dist-info/RECORD,,", ""]).encode()
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return f"{stem}-py3-none-any.whl", content.getvalue()


def _digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")


def needed_packages(
    installed: dict[str, str], sources: Iterable[bytes], peers: Iterable[str]
) -> dict[str, str]:
    """Of those `installed` for the runs: what the harness, the user's sources and the peers require."""
    providers = importlib.metadata.packages_distributions()
    modules = {name.decode() for text in sources for name in _IMPORT.findall(text)}
    pending = [_NAME, *peers, *(name for module in modules for name in providers.get(module, ()))]
    found: dict[str, str] = {}
    while pending:
        name = re.sub(r"[-_.]+", "-", pending.pop()).lower()
        if name not in found and (version := installed.get(name) or _version_now(name)):
            found[name] = version
            pending += _requirements_of(name)
    return dict(sorted(found.items()))


def _version_now(name: str) -> str | None:
    """For the runs of an earlier release, which recorded only a few."""
    try:
        return importlib.metadata.version(name)
    except (importlib.metadata.PackageNotFoundError, ValueError):
        return None


def _requirements_of(name: str) -> list[str]:
    lines = importlib.metadata.requires(name) or [] if _version_now(name) else []
    return [re.split(r"[^\w.-]", line)[0] for line in lines if "extra ==" not in line]


def requirements(packages: dict[str, str]) -> str:
    return "".join(f"{name}=={version}\n" for name, version in packages.items() if name != _NAME)
