"""Writes the report's files, and clears away those of an earlier report that it no longer has."""
from __future__ import annotations

import secrets
import time
from contextlib import suppress
from pathlib import Path

from ..folder import SUFFIXES

MANIFEST = ".report-files"


def _remove_partial_files(folder: Path) -> None:
    """Those that a kill has left. A recent one may still have its writer."""
    for partial in folder.glob(f".{16 * '?'}.partial"):
        with suppress(OSError):
            if partial.stat().st_mtime < time.time() - 60:
                partial.unlink()


class Destination:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._written: list[str] = []

    def write(self, name: str, content: str | bytes) -> None:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_name(f".{secrets.token_hex(8)}.partial")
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
        for folder in {(self.folder / name).parent for name in self._written}:
            _remove_partial_files(folder)
