"""The article's nine tables from our runs, with its own rows beside ours."""
from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import Callable, Iterator

from dynlab_report.dataset import Dataset
from dynlab_report.model import Instance, Variant
from dynlab_report.output.document import Cell, Column, Item, Table
from dynlab_report.output.palette import Palette
from dynlab_report.sections.selection import Series, geomeans, instances_of, shared
from dynlab_report.wording import factor, power, whole

from .article import AUTHORS, FAMILIES, FAMILY_OF_TABLE, article_dataset, wikipedia_name
from .article_figures import beside_article, figures, references

TITLE = "The article's figures and tables"
INTRODUCTION = (
    "Our runs in the paper layout, beside the figures that Henzinger and Noe measured on a Xeon "
    "E5-2643 v4. The machines differ, and the sizes may, so compare slowdowns and not times."
)
Place = tuple[tuple[float, ...], str]  # where a row sorts, and its name


@dataclass(frozen=True)
class Layout:
    table: str
    problem: str
    rows: str
    place: Callable[[Instance], Place]
    across_graphs: bool = False


def _rho(i: Instance) -> Place:
    return (i.rho or 0,), f"ρ = {i.rho:g}"


def _eta(i: Instance) -> Place:
    return (i.eta or 0,), f"η = {i.eta:g}"


def _graph(i: Instance) -> Place:
    gamma = f", γ = {i.gamma:g}" if i.gamma not in (None, 2.6) else ""
    return (
        (i.graph == "rhg", i.n or 0, i.density or 0),
        f"{(i.graph or '').upper()} n = {power(i.n or 0)}, m = {i.density or 0:g}n{gamma}",
    )


def _bound(i: Instance) -> Place:
    fill = f", fill {i.fill:g}" if i.family == "equal" or i.fill not in (None, 0.9) else ""
    return (
        i.n or 0,
        i.delta or 0,
        i.fill if fill and i.fill else 0,
    ), f"n = {power(i.n or 0)}, Δ = {i.delta:g}{fill}"


LAYOUTS = (
    Layout("color-by-rho", "coloring", "ρ", _rho, True),
    Layout("color-by-graph", "coloring", "graph", _graph),
    Layout("clash-recursecol", "coloring", "graph", _bound),
    Layout("clash-countcol", "coloring", "graph", _bound),
    Layout("equal-degree", "coloring", "graph", _bound),
    Layout("match-by-rho", "matching", "ρ", _rho, True),
    Layout("match-by-graph", "matching", "graph", _graph),
    Layout("sliding-window", "matching", "η", _eta, True),
    Layout("wikipedia", "matching", "graph", lambda i: ((), wikipedia_name(i))),
)


def _balanced(series: Series, parameter: str) -> Series:
    """Keeps the graphs completed at the most values of the parameter, so that rows are comparable."""
    common = shared(series)
    values: dict[object, set[float]] = defaultdict(set)
    for instance in instances_of(common):
        values[instance.apart_from(parameter)].add(getattr(instance, parameter))
    sets = list(values.values())
    fullest: set[float] = max(
        sets, key=lambda found: (len(found), sets.count(found), sorted(found)), default=set()
    )
    kept = [i for i in instances_of(common) if values[i.apart_from(parameter)] == fullest]
    return {variant: times.among(kept) for variant, times in series.items()}


def _row(name: str, source: str, series: Series, variants: list[Variant], with_times: bool) -> list[Cell]:
    instances = instances_of(series)
    means = geomeans({v: values for v, values in series.items() if values.instances == instances})
    fastest = min((means[variant].value for variant in references(means)), default=1)
    row: list[Cell] = [name, source, len(instances) if source.startswith("dynlab") else None]
    for variant in variants:
        if variant in means:
            row += [means[variant].value if with_times else None, means[variant].value / fastest]
        else:
            row += ["stopped" if variant in series and series[variant].stopped else None, None]
    return row


def _by_graph(series: Series, source: str = "dynlab") -> Iterator[tuple[str, Series]]:
    for graph in sorted(
        {i.graph or "" for values in series.values() for i in values.instances | values.stopped}
    ):
        part = {v: values.where(lambda i: (i.graph or "") == graph) for v, values in series.items()}
        yield source + (graph and f", {graph.upper()}"), part


def _table(number: int, layout: Layout, dataset: Dataset) -> Iterator[Table]:
    family = FAMILY_OF_TABLE[layout.table]
    ours = beside_article(dataset, layout.problem, family)
    sides = dict(_by_graph(ours))
    if layout.across_graphs:
        sides = {
            source: _balanced(side, "eta" if family == "window" else "rho") for source, side in sides.items()
        }
    if not any(map(instances_of, sides.values())):
        return
    theirs = beside_article(article_dataset(layout.table), layout.problem, family)
    variants = sorted({*ours, *theirs}, key=Variant.order)
    placed: list[tuple[Place, list[Cell]]] = []
    for source, series in (*sides.items(), *_by_graph(theirs, "article")):
        with_times = source in sides or family != "window"
        whole_table = {v: values for v, values in series.items() if not values} | shared(series)
        placed.append((((-1.0,), ""), _row("geometric mean", source, whole_table, variants, with_times)))
        tried = instances_of(series).union(
            *(() if layout.across_graphs else v.stopped for v in series.values())
        )
        groups: dict[Place, list[Instance]] = defaultdict(list)
        for instance in tried:
            groups[layout.place(instance)].append(instance)
        for (order, name), members in groups.items():
            part = {variant: values.among(members) for variant, values in series.items()}
            placed.append((((0.0, *order), name), _row(name, source, part, variants, with_times)))
    columns = [
        Column(layout.rows),
        Column("source"),
        Column("instances", whole),
        *(c for v in variants for c in (Column(f"{v.label} ns"), Column(f"{v.label} slowdown", factor))),
    ]
    caption = (
        f"{layout.problem.capitalize()} on {FAMILIES[family]}, by {layout.rows}: ns per update and slowdown "
        "to the fastest of the article's algorithms, as geometric means. "
        f"Rows marked article come from the tables of {AUTHORS}"
        + (", whose times here are not per update." if family == "window" else ".")
    )
    yield Table(
        f"article-{number}-{layout.table}",
        caption,
        columns,
        [row for _, row in sorted(placed, key=lambda entry: entry[0])],
        folded=not layout.across_graphs,
    )


def items(dataset: Dataset, palette: Palette) -> Iterator[Item]:
    drawn = dict(figures(dataset, palette))
    for number, layout in enumerate(LAYOUTS, 1):
        if figure := drawn.pop(layout.table.replace("by-rho", "by-graph"), None):
            yield figure
        yield from _table(number, layout, dataset)
