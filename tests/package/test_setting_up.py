"""On a system that lacks something, dev.sh and the build name the cause and the fix."""
import os
import re
import shutil
import subprocess

import pytest

from user import ONE_PASS, SOURCE, run

# They log their calls, and answer from the variables INSTALLED and OFFERED, each of words PACKAGE=VERSION.
VERSION_IN = 'version=9999; for word in ${}; do [[ $word == "${{@: -1}}"=* ]] && version=${{word#*=}}; done\n'
MOCKS = {
    "dpkg-query": VERSION_IN.format("INSTALLED") + '[[ $version ]] && echo "installed $version"',
    "apt-cache": VERSION_IN.format("OFFERED") + 'echo "  Candidate: ${version:-(none)}"',
    "apt-get": '[[ $* != *--simulate || ! $CONFLICT ]]',
    "sudo": '[[ ! $NO_SUDO ]] && "$@"',
    "cmake": "",
}


@pytest.fixture
def dev_sh(tmp_path):
    (tmp_path / "cmake/debian").mkdir(parents=True)
    for name in ("dev.sh", "cmake/debian/packages.sh"):
        shutil.copy(SOURCE / name, tmp_path / name)
    (tmp_path / "bin").mkdir()
    for name, body in MOCKS.items():
        (tmp_path / "bin" / name).write_text(f'#!/bin/bash\necho "{name} $*" >> calls\n{body}\n')
        (tmp_path / "bin" / name).chmod(0o755)

    def call(**variables):
        """Returns the exit code, the messages and the calls."""
        done = subprocess.run([tmp_path / "dev.sh", "build"], capture_output=True, text=True,
                              env={"PATH": f"{tmp_path}/bin:/usr/bin:/bin", **variables})
        return done.returncode, done.stderr, (tmp_path / "calls").read_text()
    return call


def installed(calls):
    return re.findall(r"^apt-get install .*--no-remove (?!.*--simulate)(.*)", calls, re.M)


def test_it_installs_what_is_missing_or_too_old(dev_sh):
    code, _, calls = dev_sh(INSTALLED="g++=4:12.2.0-3 cmake=3.9.1 valgrind=", OFFERED="cmake=3.25.1-1")
    assert code == 0 and installed(calls) == ["cmake valgrind"]


@pytest.mark.parametrize("system, cause", [
    ({"OFFERED": "cmake=3.22.1-1ubuntu1"}, "cmake: 3.22.1-1ubuntu1, and dynlab needs 3.25"),
    ({"OFFERED": "valgrind=1:3.18.1-1"}, "valgrind: 1:3.18.1-1, and dynlab needs 3.19"),
    ({"OFFERED": "libhwy-dev="}, "libhwy-dev: none"),
    ({"CONFLICT": "1"}, "apt cannot add them"),
    pytest.param({"NO_SUDO": "1"}, "takes root",
                 marks=pytest.mark.skipif(os.geteuid() == 0, reason="root needs no sudo"))])
def test_it_installs_nothing_where_apt_will_not_do(dev_sh, system, cause):
    code, messages, calls = dev_sh(INSTALLED="cmake=3.22.1 valgrind= libhwy-dev=", **system)
    assert code == 1 and cause in messages and "environment.yml" in messages
    assert not installed(calls) and "cmake --" not in calls


def test_in_an_environment_with_a_compiler_it_leaves_apt_alone(dev_sh, tmp_path):
    shutil.copy(tmp_path / "bin/cmake", tmp_path / "bin/c++")
    code, _, calls = dev_sh(INSTALLED="valgrind=", CONDA_PREFIX=tmp_path)
    assert code == 0 and {call.split()[0] for call in calls.splitlines()} == {"cmake"}
    assert f"PYTHON={tmp_path}/bin/python3" in calls


def test_an_environment_without_a_compiler_is_ignored(dev_sh, tmp_path):
    code, _, calls = dev_sh(INSTALLED="valgrind=", CONDA_PREFIX=tmp_path)
    assert code == 0 and installed(calls) == ["valgrind"] and f"IGNORE_PREFIX_PATH={tmp_path}" in calls


def test_the_manual_has_the_minimum_versions():
    minimum = re.findall(r"\[[\w+-]+\]=([\d.]+)", (SOURCE / "cmake/debian/packages.sh").read_text())
    stated = (SOURCE / "docs/installing.md").read_text().replace(",", "").split()
    assert minimum and set(minimum) <= set(stated)


@pytest.mark.skipif(not ONE_PASS, reason="it takes a valgrind that fits to make one that does not")
@pytest.mark.parametrize("version, header, cause, fix", [
    ("3.25.1", None, "without its headers and libraries for tools", "valgrind-tools-devel"),
    ("3.18.1", "", "older than 3.19", "Install a newer one"),
    ("4.0.0", "#error changed", "does not compile against valgrind 4.0.0", "from 3.19 to 3.27")])
def test_the_build_says_why_it_has_no_simulator(tmp_path, version, header, cause, fix):
    if header is not None:
        for name in ("pub_tool_basics.h", "pub_tool_tooliface.h"):
            (tmp_path / name).write_text(header)
    (tmp_path / "valgrind.pc").write_text(
        f"valt_load_address=0x58000000\nName: Valgrind\nDescription: made up\nVersion: {version}\n"
        f"Cflags: -I{tmp_path}\nLibs: {run('pkg-config', '--libs', 'valgrind')}")
    done = subprocess.run(["cmake", "-G", "Ninja", "-S", SOURCE, "-B", tmp_path / "build",
                           "-DDYNLAB_EXPERIMENTS=OFF", "-DDYNLAB_INSTRUMENTATION=ON", "--log-level=WARNING"],
                          env=os.environ | {"PKG_CONFIG_PATH": str(tmp_path)}, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    # The program is compiled with the same words.
    for text in (" ".join(done.stderr.split()), (tmp_path / "build/compile_commands.json").read_text()):
        assert cause in text and fix in text and "environment.yml" in text
