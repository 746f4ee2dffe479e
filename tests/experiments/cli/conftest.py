import os
import platform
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
def no_sanitizer(dynlab):
    """Sanitizers reserve terabytes of address space, which neither valgrind nor `ulimit -v` allows."""
    program = dynlab.path.read_bytes()
    if b"__asan_init" in program or b"__tsan_init" in program:
        pytest.skip("a program with a sanitizer runs neither in the simulator nor under an address limit")


@pytest.fixture(scope="session")
def one_pass(no_sanitizer):
    if platform.machine() != "x86_64":
        pytest.skip("the one-pass simulator is for x86-64")
