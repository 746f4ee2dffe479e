"""A kill leaves neither a process nor a file behind."""
import os
import shutil
import signal
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from driver import SMALL, wait_until, write_plan

KILLS = [signal.SIGKILL, signal.SIGINT]


def descendants(pid):
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            if int(stat.read_text().rpartition(")")[2].split()[1]) == pid:
                found += [child := int(stat.parent.name), *descendants(child)]
    return found


def has_ended(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    return True


@contextmanager
def killed_afterwards(program, *arguments, kill=signal.SIGKILL, **options):
    """Only the program gets the signal, and all that it has started must end with it."""
    with program.start(*arguments, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
                       **options) as process:
        try:
            yield process
            started = descendants(process.pid)
        finally:
            process.send_signal(kill)
        assert process.wait() == -kill
    try:
        wait_until(lambda: all(map(has_ended, started)))
    finally:
        for pid in started:
            with suppress(OSError):
                os.kill(pid, signal.SIGKILL)


def test_a_simulator_ends_even_if_it_has_only_just_started(dynlab, no_sanitizer):
    simulator = Path("dynlab-simulator")
    simulator.write_text("#!/bin/sh\necho > started\nexec /bin/sleep 3600\n")
    simulator.chmod(0o755)
    with killed_afterwards(dynlab, "profile", SMALL, "--counters", "simulated",
                           env=os.environ | {"DYNLAB_SIMULATOR_DIR": "."}):
        wait_until(Path("started").exists)


@pytest.mark.parametrize("kill", KILLS)
def test_callgrind_leaves_nothing(faulty, no_sanitizer, kill):
    Path("temporary").mkdir()
    with killed_afterwards(faulty, "profile", "er:n=64,m=2n", "-a", "Unsimulable", "--counters", "simulated",
                           "--samples", 1, "--simulator", "callgrind", kill=kill,
                           env=os.environ | {"TMPDIR": "temporary"}) as profile:
        wait_until(lambda: len(descendants(profile.pid)) == 2 and Path("simulating").exists())
    assert os.listdir("temporary") == []


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="with one core the report has no workers")
def test_the_workers_of_a_report_end_with_it(dynlab):
    shutil.copytree(Path(__file__).parent / "version2/records", "out")  # disturbed runs have too few figures
    with killed_afterwards(dynlab, "report", "out") as report:
        wait_until(lambda: report.poll() is not None or len(descendants(report.pid)) >= 2)


@pytest.mark.parametrize("kill", KILLS)
def test_an_export_leaves_no_part_of_its_file(dynlab, kill):
    def is_writing(pid):
        with suppress(OSError):
            return any(file.readlink().parent == Path.cwd() for file in Path(f"/proc/{pid}/fd").iterdir())

    try:
        os.close(os.open(".", os.O_TMPFILE | os.O_WRONLY))
    except OSError:
        pytest.skip("this file system has no files without a name")
    with killed_afterwards(dynlab, "export", "er:n=2^16,m=32n", "-o", "graph.seq", kill=kill) as export:
        wait_until(lambda: is_writing(export.pid))
    assert os.listdir() == []


@pytest.mark.parametrize("command", [
    ["export", SMALL, "-o", "out/graph.seq"], ["run", SMALL, "-a", "CountCol", "-o", "out"],
    ["sweep", "plan.toml", "-o", "out", "--shard", "1/1"], ["report", "out"]], ids=lambda words: words[0])
def test_the_next_writer_removes_old_partial_files_and_no_others(dynlab, command):
    dynlab("sweep", write_plan(inputs=[SMALL], algorithms=["CountCol"]), "-o", "out")
    old, recent, users = ".0123456789abcdef.partial", ".fedcba9876543210.partial", "download.partial"
    for name in (old, recent, users):
        Path("out", name).touch()
    for name in (old, users):
        os.utime(Path("out", name), (0, 0))
    dynlab(*command)
    assert {path.name for path in Path("out").glob("*.partial")} == {recent, users}
