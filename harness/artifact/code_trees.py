"""Lays the sources of a study's runs out in as few folders as their versions allow."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from harness.artifact.manifest import Code
from harness.running.sources import Sources


@dataclass
class Tree:
    """Files that one process can load together. They keep their places relative to each other."""

    folder: str
    files: dict[str, bytes] = field(default_factory=dict)
    plugins: set[str] = field(default_factory=set)
    import_path: dict[str, None] = field(default_factory=dict)

    def takes(self, sources: Sources) -> bool:
        """Not another text of one of its files, nor another module of the same name."""
        names = {_module_name(file): file for file in self.files}
        return all(
            self.files.get(file, text) == text and names.get(_module_name(file), file) == file
            for file, text in sources.files.items()
        )

    def add(self, sources: Sources) -> None:
        self.files |= sources.files
        self.plugins |= {place[0] for place in sources.plugins.values()}
        self.import_path |= dict.fromkeys(sources.import_path)

    def path_of(self, file: str) -> str:
        """In the archive. A folder keeps its name, since a copied package is named after it."""
        folders = [
            *(Path(os.path.normpath(each)).parent for each in self.files),
            *map(Path, self.import_path),
        ]
        root = Path(os.path.commonpath(folders)).parent
        return (self.folder / Path(os.path.normpath(file)).relative_to(root)).as_posix()

    def code(self) -> Code:
        return Code(sorted(map(self.path_of, self.plugins)), list(map(self.path_of, self.import_path)))


def _module_name(file: str) -> tuple[str, ...]:
    path = Path(file)
    return path.parts[-2:] if path.name == "__init__.py" else path.parts[-1:]


def place_in(trees: list[Tree], sources: Sources) -> int:
    """Adds them to the first tree that takes them, or to a new one. Returns its position."""
    position = next((at for at, tree in enumerate(trees) if tree.takes(sources)), len(trees))
    if position == len(trees):
        trees.append(Tree(f"code/{position + 1}"))
    trees[position].add(sources)
    return position
