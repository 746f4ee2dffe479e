"""Runs commands and builds CMake projects as someone outside the checkout would."""
import os
import subprocess
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("DYNLAB_BUILD", SOURCE / "build/release")).resolve()
ONE_PASS = (BUILD / "libexec/dynlab/dynlab-simulator").exists()


def run(*command, cwd=None, succeeds=True):
    """Returns standard output, or standard error where the command has to fail."""
    inherited = {name: value for name, value in os.environ.items()
                 if name not in ("DYNLAB_DATA_DIR", "DYNLAB_SIMULATOR_DIR", "CXXFLAGS", "CMAKE_BUILD_TYPE")}
    done = subprocess.run([str(word) for word in command], cwd=cwd, env=inherited,
                          stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert (done.returncode == 0) == succeeds, f"{command}: {done.returncode}\n{done.stdout}\n{done.stderr}"
    return done.stdout if succeeds else done.stderr


class Project:
    def __init__(self, folder, commands=None):
        self.folder = folder
        self.binaries = folder / "build"
        if commands is not None:
            folder.mkdir(exist_ok=True)
            (folder / "CMakeLists.txt").write_text(
                f"cmake_minimum_required(VERSION 3.25)\nproject(user LANGUAGES CXX)\n{commands}\n")

    def configure(self, *options, hide_papi_and_tbb=False, succeeds=True):
        if hide_papi_and_tbb:
            ignorant = self.folder / "pkg-config"
            ignorant.write_text('#!/bin/sh\ntest "$1" = --version && echo 1.0\n')
            ignorant.chmod(0o755)
            options += ("-DCMAKE_DISABLE_FIND_PACKAGE_TBB=ON", f"-DPKG_CONFIG_EXECUTABLE={ignorant}")
        output = run("cmake", "-G", "Ninja", "-S", self.folder, "-B", self.binaries, *options,
                     succeeds=succeeds)
        return " ".join(output.split())  # CMake wraps its messages

    def build(self, *options):
        return run("cmake", "--build", self.binaries, *options)
