"""Our reproduction of Henzinger and Noe's article: a client of dynlab_report, which knows nothing of it."""
from pathlib import Path

PUBLISHED = Path(__file__).with_name("published")  # its records
