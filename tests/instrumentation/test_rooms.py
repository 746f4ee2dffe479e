"""The experiments reach the instrumentation only through the headers that are meant for them."""
import re
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_experiments_include_only_the_api():
    included = {header for path in (ROOT / "experiments").rglob("*.[ch]pp")
                for header in re.findall(r'#include "instrumentation/(.+)"', path.read_text())}
    assert included and all(header.startswith("api/") for header in included), included
