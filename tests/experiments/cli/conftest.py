import os
import platform
import subprocess
from pathlib import Path

import pytest

from driver import Program

START = Path.cwd()


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def dynlab():
    return Program(START / os.environ["DYNLAB"])


@pytest.fixture(scope="session")
def faulty(dynlab):
    """The program of faulty_program.cpp."""
    beside = dynlab.path.parent / "tests/experiments/cli/dynlab_faulty"
    return Program(START / os.environ.get("DYNLAB_FAULTY", beside))


@pytest.fixture(scope="session")
def on_mock(dynlab):
    """Makes the environment of a machine with counters; see tests/instrumentation/mock_pmu/mock.hpp."""
    beside = dynlab.path.parent / "tests/instrumentation/libmock_pmu.so"
    library = START / os.environ.get("DYNLAB_MOCK_PMU", beside)
    asked = subprocess.run([dynlab.path, "profile", "er:n=8,m=8", "-a", "RecurseCol", "--layout", "paper",
                            "--samples", "1", "--counters", "perf", "--events", "page_faults"],
                           capture_output=True, text=True)
    if "perf_event_open" in asked.stderr:
        pytest.skip(f"the mock PMU needs the kernel's software events: {asked.stderr}")

    def environment(cpu, **settings):
        return {"LD_PRELOAD": str(library), "MOCK_PMU": cpu,
                **{f"MOCK_PMU_{name.upper()}": str(value) for name, value in settings.items()}}
    return environment


@pytest.fixture(scope="session")
def no_sanitizer(dynlab):
    """Sanitizers reserve terabytes of address space, which neither valgrind nor `ulimit -v` allows."""
    program = dynlab.path.read_bytes()
    if b"__asan_init" in program or b"__tsan_init" in program:
        pytest.skip("a program with a sanitizer runs neither in the simulator nor under an address limit")


@pytest.fixture(scope="session")
def one_pass(no_sanitizer):
    if platform.machine() != "x86_64":
        pytest.skip("the one-pass simulator is for x86-64")
