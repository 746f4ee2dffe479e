"""Runs the program as a user would, and reads what it stores."""
import json
import os
import re
import subprocess
import time
from pathlib import Path

SMALL = "er:n=128,m=4n,rho=0.25"
COLORINGS = ["RecurseCol", "CountCol", "RandRCol", "HierCol"]
MATCHINGS = ["TrivialMatch", "Hier1Match", "Hier2Match", "RandR1Match", "RandR2Match"]
PATIENCE = 300  # seconds; only a hang takes this long


class Program:
    def __init__(self, path):
        self.path = Path(path)

    def __call__(self, *arguments, code=0, env=None, **options):
        """Runs it to its end, which must be the exit code `code`, or one in that tuple."""
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        done = subprocess.run([self.path, *map(str, arguments)], env={**os.environ, **(env or {})},
                              encoding="utf-8", errors="replace", timeout=PATIENCE, **options)
        codes = code if isinstance(code, tuple) else [code]
        assert done.returncode in codes, f"{done.stdout}\n{done.stderr}"
        return done

    def start(self, *arguments, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        return subprocess.Popen([self.path, *map(str, arguments)], encoding="utf-8", **options)

    def json(self, *arguments, **options):
        return [json.loads(line) for line in self(*arguments, "--json", **options).stdout.splitlines()]

    def refusal(self, *arguments, **options):
        """The one line with which it turns down bad usage or input."""
        done = self(*arguments, code=2, **options)
        assert done.stdout == ""
        assert re.fullmatch(r"error: .+\n", done.stderr), done.stderr
        return done.stderr

    def status(self, *arguments, **options):
        """The counts of `sweep --status` that are not zero."""
        text = self("sweep", *arguments, "--status", **options).stdout
        return {state: int(count) for state, count in re.findall(r"^(\w[\w ]*?) +([1-9]\d*)$", text, re.M)}


def write_plan(path="plan.toml", tables="", **keys):
    """JSON's strings, numbers and arrays are TOML's too."""
    Path(path).write_text("".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items()) + tables)
    return path


def stored(folder):
    """The bytes of each record, by file name."""
    return {path.name: path.read_bytes() for path in Path(folder).glob("*.json")}


def records(folder):
    return [json.loads(text) for text in stored(folder).values()]


def as_on_the_samples_machine(folder):
    """Runs pair only on equal huge pages and allocators, and those of a test depend on where it runs."""
    for path in Path(folder).glob("*.json"):
        record = json.loads(path.read_text())
        record["provenance"] |= {"huge_pages": "madvise", "allocator": "glibc"}
        path.write_text(json.dumps(record))


def outcomes(folder):
    """All of each record that does not depend on the clock or the machine."""
    fields = ["algorithm", "layout", "lookahead", "seed", "repeat", "input", "status", "verified",
              "solution_size", "solution_hash", "work", "sweep"]
    return {name: {field: json.loads(text)[field] for field in fields}
            for name, text in stored(folder).items()}


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)
