"""Looks at a report's figures and tables without writing it."""
from made_up import dataset_of
from matplotlib.text import Text

from dynlab_report.output import charts
from dynlab_report.output.document import Figure
from dynlab_report.output.palette import Palette
from dynlab_report.report import compose
from study.sections import sections


def shown(records):
    """The figures and the tables, by name."""
    dataset = dataset_of(records)
    items = [
        item
        for section in compose(dataset, Palette(dataset.variants), client=sections).sections
        for item in section.items
    ]
    figures = {item.name: item for item in items if isinstance(item, Figure)}
    return figures, {item.name: item for item in items if not isinstance(item, Figure)}


def findings(records):
    """Every sentence of the report, in one text."""
    dataset = dataset_of(records)
    report = compose(dataset, Palette(dataset.variants), client=sections)
    found = [text for section in report.sections for text in section.findings]
    return " ".join([*(report.lead.sentences if report.lead else ()), *found])


def drawn(item):
    made = []
    charts.render(lambda: made.append(item.draw()) or made[0], ("svg",))
    return made[0]


def words(figure):
    return [text.get_text().strip() for text in figure.findobj(Text)]


def rows(table):
    return [dict(zip((column.title for column in table.columns), row)) for row in table.rows]
