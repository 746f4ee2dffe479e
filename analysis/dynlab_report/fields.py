"""Reads the fields of a record, or says what is wrong with one."""
from __future__ import annotations

import os
from typing import Any

Json = dict[str, Any]


class Damaged(Exception):
    pass


def printable(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else "\ufffd" for c in text)


def shown_path(path: str | os.PathLike[str]) -> str:
    """A name is taken for UTF-8, whatever the locale."""
    return printable(os.fsencode(path).decode(errors="replace"))


def text_at(parent: Json, key: str, default: str | None = None) -> str:
    value = default if parent.get(key) is None else parent[key]
    if not isinstance(value, str):
        raise Damaged(f"its {key} is missing or is not text")
    return printable(value)


def texts_at(parent: Json, key: str) -> tuple[str, ...]:
    values = parent.get(key) or []
    if not isinstance(values, list) or not all(isinstance(value, str) for value in values):
        raise Damaged(f"its {key} is not a list of texts")
    return tuple(map(printable, values))


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and 0 <= value < 1e30


def number_at(parent: Json, key: str) -> float | None:
    value = parent.get(key)
    if value is None:
        return None
    if not _is_number(value):
        raise Damaged(f"its {printable(key)} is not a number from 0 up")
    return float(value)


def numbers_at(parent: Json, key: str) -> list[float]:
    values = parent.get(key)
    if not isinstance(values, list) or not all(map(_is_number, values)):
        raise Damaged(f"its {key} is not a list of numbers from 0 up")
    return list(map(float, values))


def object_at(parent: Json, key: str) -> Json:
    value = parent.get(key)
    if value is not None and not isinstance(value, dict):
        raise Damaged(f"its {printable(key)} is not an object")
    return value or {}
