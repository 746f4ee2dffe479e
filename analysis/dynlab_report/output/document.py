"""The parts of a report, independent of the formats that they are written in."""
from __future__ import annotations

from dataclasses import dataclass, field
from typing import Callable, Iterable, Union

import matplotlib.figure

from ..estimates import Estimate
from ..wording import number


@dataclass(frozen=True)
class Column:
    title: str
    style: Callable[[float], str] = number


# None is a figure that was not measured. Text in a column of figures says why there is none.
Cell = Union[str, float, Estimate, None]


@dataclass(frozen=True)
class Table:
    name: str
    caption: str
    columns: list[Column]
    rows: list[list[Cell]]
    folded: bool = False

    def texts(self) -> list[list[str]]:
        return [[_text(cell, column) for cell, column in zip(row, self.columns)] for row in self.rows]

    def numeric(self) -> list[bool]:
        return [any(not isinstance(row[i], str) for row in self.rows) for i in range(len(self.columns))]

    def without_empty_columns(self) -> Table:
        kept = [i for i in range(len(self.columns)) if any(row[i] is not None for row in self.rows)]
        return Table(
            self.name,
            self.caption,
            [self.columns[i] for i in kept],
            [[row[i] for i in kept] for row in self.rows],
            self.folded,
        )


def _text(cell: Cell, column: Column) -> str:
    if cell is None:
        return "–"
    if isinstance(cell, str):
        return cell
    return cell.show(column.style) if isinstance(cell, Estimate) else column.style(cell)


@dataclass(frozen=True)
class Figure:
    """Drawn on demand, so that only one is in memory at a time."""

    name: str
    caption: str
    draw: Callable[[], matplotlib.figure.Figure]
    draw_narrow: Callable[[], matplotlib.figure.Figure] | None = None  # for a phone


@dataclass(frozen=True)
class Finding:
    """A sentence for the top of its section."""

    text: str


Item = Union[Table, Figure, Finding]


@dataclass(frozen=True)
class Section:
    id: str
    title: str
    introduction: str
    items: list[Union[Table, Figure]]
    findings: list[str]
    html: str = ""  # follows the introduction, as it is
    files: dict[str, str] = field(default_factory=dict)  # further ones in tables/, by name

    @staticmethod
    def of(id: str, title: str, introduction: str, items: Iterable[Item]) -> Section:
        section = Section(id, title, introduction, [], [])
        for item in items:
            if isinstance(item, Finding):
                section.findings.append(item.text)
            elif isinstance(item, Figure):
                section.items.append(item)
            elif item.rows:
                section.items.append(item.without_empty_columns())
        return section
