"""Writes a report's files, all of them or none, and replaces or removes only what an earlier report wrote."""
from __future__ import annotations

import hashlib
import os
import secrets
import time
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

from ..fields import shown_path
from ..folder import SUFFIXES
from ..model import BadInput
from ..wording import some_of

MANIFEST = ".report-files"  # a line for each file: its name, a tab and its digest


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _remove_partial_files(folder: Path) -> None:
    """Those that a kill has left. A recent one may still have its writer."""
    for partial in folder.glob(f".{16 * '?'}.partial"):
        with suppress(OSError):
            if partial.stat().st_mtime < time.time() - 60:
                partial.unlink()


def _manifest(digests: dict[str, set[str]]) -> bytes:
    return "".join(f"{name}\t{digest}\n" for name in digests for digest in sorted(digests[name])).encode()


class Destination:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._contents: dict[str, bytes] = {}

    def write(self, name: str, content: str | bytes) -> None:
        """Nothing reaches the disk before `close`, which keeps this order."""
        self._contents[name] = content.encode() if isinstance(content, str) else content

    def close(self) -> None:
        """Raises BadInput if a file of the user's is in the way."""
        known = self._earlier_digests()
        fresh = {name: {_digest(content)} for name, content in self._contents.items()}
        for name in fresh:
            known[name] |= fresh[name]
        ours = {name for name in known if self._is_one_of(name, known[name])}
        if foreign := [name for name in fresh if name not in ours and os.path.lexists(self.folder / name)]:
            raise BadInput(
                f"the report would replace {some_of([shown_path(self.folder / name) for name in foreign])}, "
                "which no report wrote or which changed since; move or remove what is in the way"
            )
        # A kill between two renames finds both reports' files in the manifest.
        self._replace({MANIFEST: _manifest(known), **self._contents})
        for name in ours - fresh.keys():  # a figure from other records would pass for a current one
            (self.folder / name).unlink()
        self._replace({MANIFEST: _manifest(fresh)})
        for folder in {(self.folder / name).parent for name in fresh}:
            _remove_partial_files(folder)

    def _earlier_digests(self) -> dict[str, set[str]]:
        manifest, digests = self.folder / MANIFEST, defaultdict(set)
        for line in manifest.read_text("utf-8", "replace").splitlines() if manifest.is_file() else ():
            name, _, digest = line.partition("\t")
            inside = (self.folder / name).resolve().is_relative_to(self.folder.resolve())
            if name in self._contents or (inside and not name.endswith(SUFFIXES)):
                digests[name].add(digest)
        return digests

    def _is_one_of(self, name: str, digests: set[str]) -> bool:
        """A folder of version 1 lists its files without digests."""
        path = self.folder / name
        return path.is_file() and ("" in digests or _digest(path.read_bytes()) in digests)

    def _replace(self, contents: dict[str, bytes]) -> None:
        """All are written before the first takes its place, so that a full disk spoils nothing."""
        partials: dict[Path, Path] = {}
        try:
            for name, content in contents.items():
                path = self.folder / name
                path.parent.mkdir(parents=True, exist_ok=True)
                partials[path] = path.with_name(f".{secrets.token_hex(8)}.partial")
                try:
                    partials[path].write_bytes(content)
                except OSError as error:
                    raise OSError(error.errno, error.strerror, os.fspath(path)) from error
            for path, partial in partials.items():
                partial.replace(path)
        finally:
            for partial in partials.values():
                partial.unlink(missing_ok=True)
