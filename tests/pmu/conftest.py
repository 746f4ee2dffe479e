"""Builds dynlab for Arm in build/pmu, and boots it. What is there already is not made again."""
import os
import subprocess
from functools import partial
from pathlib import Path

import pytest

from guest import boot, make_initrd
from sysroot import unpack_packages

HERE = Path(__file__).resolve().parent
WORK = HERE.parents[1] / "build/pmu"
PROGRAMS = {"dynlab_program": "dynlab", "instrumentation_test": "tests/instrumentation/instrumentation_test",
            "ticker": "tests/pmu/ticker"}


@pytest.fixture(scope="session")
def booted():
    """Boots a guest with so many CPUs."""
    sysroot, build = WORK / "sysroot", WORK / "arm64"
    libraries = os.environ["DYNLAB_LIBRARIES"].split()
    unpack_packages(sysroot, ["libc6-dev", "libstdc++6", "busybox-static", *libraries])
    if not (build / "build.ninja").exists():
        subprocess.run(["cmake", "-S", HERE.parents[1], "-B", build, "-G", "Ninja", "--log-level=WARNING",
                        "--toolchain", HERE / "toolchain.cmake", f"-DDYNLAB_SYSROOT={sysroot}"], check=True)
    subprocess.run(["cmake", "--build", build, "--parallel", str(os.cpu_count()), "--target", *PROGRAMS],
                   check=True)
    [kernel] = sysroot.glob("boot/vmlinuz-*")
    initrd = make_initrd(WORK / "guest", sysroot, [build / path for path in PROGRAMS.values()])
    return partial(boot, kernel, initrd)


@pytest.fixture(scope="session")
def guest(booted):
    with booted(cpus=1) as running:
        yield running
