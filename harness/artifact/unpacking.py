"""Unpacks an archive into a folder of its own, and nowhere else."""

import shutil
import stat
import zipfile
import zlib
from pathlib import Path

from harness.artifact.manifest import MANIFEST, RERUN, Manifest, read_manifest, require_inside
from harness.store.cache import file_digest
from harness.support.errors import InputError
from harness.support.files import replacing

_MARKER = ".archive"  # has the digest of the archive that the folder belongs to


def unpack(archive: Path, folder: Path) -> Manifest:
    """Every member is checked before any is written. A second call keeps the new runs."""
    try:
        with zipfile.ZipFile(archive) as zipped:
            if MANIFEST not in zipped.namelist():
                raise InputError(f"{archive} has no {MANIFEST}, so bfs-harness pack did not write it")
            manifest = read_manifest(zipped.read(MANIFEST), archive)
            members = [member for member in zipped.infolist() if not member.is_dir()]
            for member in members:
                _require_plain(member, archive, folder)
            _claim(folder, archive, sum(member.file_size for member in members))
            for member in members:
                (target := folder / member.filename).parent.mkdir(parents=True, exist_ok=True)
                with (
                    zipped.open(member) as source,
                    replacing(target) as temporary,
                    temporary.open("wb") as copy,
                ):
                    shutil.copyfileobj(source, copy)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError) as error:
        raise InputError(f"{archive} is damaged, or is no zip file: {error}") from None
    return manifest


def _require_plain(member: zipfile.ZipInfo, archive: Path, folder: Path) -> None:
    name = member.filename
    try:
        require_inside(name)
        if stat.S_ISLNK(member.external_attr >> 16):
            raise InputError(f"{name!r} is a link")
        if not (folder / name).resolve().is_relative_to(folder.resolve()):
            raise InputError(f"a link in {folder} would take {name!r} outside it")
        if Path(name).parts[:1] in ((), (_MARKER,), (RERUN,)):
            raise InputError(f"{name!r} would stand in for what the rerun writes")
    except InputError as error:
        raise InputError(f"{archive} is refused: {error}") from None


def _claim(folder: Path, archive: Path, size: int) -> None:
    digest, marker = file_digest(archive), folder / _MARKER
    if marker.is_file() and marker.read_text() == digest:
        return
    if folder.exists() and any(path.resolve() != archive.resolve() for path in folder.iterdir()):
        raise InputError(
            f"{folder} holds something other than a rerun of this archive; name another with --out"
        )
    existing = next(each for each in (folder.absolute(), *folder.absolute().parents) if each.exists())
    if size > (free := shutil.disk_usage(existing).free):
        raise InputError(
            f"{archive} holds {size / 1e9:,.1f} GB, and {existing} has room for {free / 1e9:,.1f}"
        )
    folder.mkdir(parents=True, exist_ok=True)
    marker.write_text(digest)
