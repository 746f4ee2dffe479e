"""Writes the report's files, and clears away those of an earlier report that it no longer has."""
from __future__ import annotations

import os
from pathlib import Path

from ..folder import SUFFIXES

MANIFEST = ".report-files"


class Destination:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._written: list[str] = []

    def write(self, name: str, content: str | bytes) -> None:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
        try:
            partial.write_bytes(content.encode() if isinstance(content, str) else content)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
        self._written.append(name)

    def close(self) -> None:
        """A figure left from other records would pass for a current one. The user's own files stay."""
        manifest = self.folder / MANIFEST
        before = manifest.read_text("utf-8", "replace").splitlines() if manifest.is_file() else []
        for name in set(before) - set(self._written):
            path = (self.folder / name).resolve()
            ours = path.is_relative_to(self.folder.resolve()) and not path.name.endswith(SUFFIXES)
            if ours and path.is_file():
                path.unlink()
        self.write(MANIFEST, "".join(f"{name}\n" for name in self._written))
