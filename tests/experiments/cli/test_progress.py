"""A bar on a terminal, and plain lines in a log."""
import itertools
import os
import pty
import re
import select
import subprocess

from driver import SMALL, wait_until, write_plan


class Terminal:
    def __init__(self):
        self.screen, self.device = pty.openpty()
        self.text = ""

    def read(self, wait=0.0):
        while select.select([self.screen], [], [], wait)[0]:
            self.text += os.read(self.screen, 4096).decode()
        return self.text

    def __enter__(self):
        return self

    def __exit__(self, *_):
        os.close(self.screen)
        os.close(self.device)


def test_a_sweep_shows_a_bar_with_the_time_left(faulty):
    # Each run sleeps for a tenth of a second or more, which takes the sweep past the bar's half second.
    plan = write_plan(inputs=["er:n=128,m=1000"], algorithms=["Slow"], repeats=6)
    with Terminal() as terminal:
        done = faulty("sweep", plan, "-o", "out", "--jobs", 1, stderr=terminal.device)
        text = terminal.read(0.05)
    assert re.search(r"\rsweep \[#+ *\] +\d+%, about \d+ s left  \d/6 runs", text)
    # The bar is erased before the note on these runs, whose sleep counts as a disturbance.
    assert re.search(r"\r\033\[Knote: 6 runs were disturbed[^\r]*\r\n$", text) and "ns per update" not in text
    assert done.stdout.startswith("6 runs done now")


def test_a_log_gets_one_plain_line_per_run(dynlab):
    log = dynlab("sweep", write_plan(inputs=[SMALL], algorithms=["HierCol"]), "-o", "out", "--jobs", 1).stderr
    assert re.findall(r"^\[(\d)/2\] HierCol \((\w+).* ns per update(?:, dist.*)?$", log, re.M) == [
        ("1", "paper"), ("2", "tuned")]
    assert "\033" not in log


def test_a_long_read_shows_progress(dynlab):
    edges = (f"{v} {v + 1}\n" for v in itertools.count(1))
    with Terminal() as terminal, dynlab.start("info", "-", stdin=subprocess.PIPE,
                                              stderr=terminal.device) as info:
        def feed():
            info.stdin.writelines(itertools.islice(edges, 100))
            info.stdin.flush()
            return "\rreading stdin" in terminal.read(0.01)

        wait_until(feed)
        assert "insertions" in info.communicate()[0] and info.returncode == 0
        assert terminal.read(0.05).endswith("\r\033[K")


def test_a_simulation_shows_how_far_it_is_within_a_run(faulty, one_pass):
    with Terminal() as terminal, faulty.start("profile", "er:n=256,m=8000", "-a", "Slow", "--samples", 1,
                                              "--counters", "simulated", stderr=terminal.device) as profile:
        wait_until(lambda: terminal.read(0.01) is not None and profile.poll() is not None)
        text = terminal.read(0.05)
    assert re.search(r"\rsimulating \[#+ +\] +\d\d%, about \d+ s left  0/1 runs", text)
