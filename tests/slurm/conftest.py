"""A private single-node Slurm on loopback, which lives as long as the tests."""
import getpass
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest

sys.path.append(str(Path(__file__).parents[1] / "experiments/cli"))
from driver import Program, wait_until  # noqa: E402

START = Path.cwd()

CONFIG = """\
ClusterName=dynlab
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
AuthInfo=socket={home}/munge.socket
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,max_array_tasks=4,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
MaxArraySize=6
NodeName=localhost NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=1000
PartitionName=main Nodes=localhost Default=YES State=UP
PartitionName=closed Nodes=localhost State=DOWN
"""


class Cluster:
    def __call__(self, *command):
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, timeout=60).stdout

    def states(self):
        return sorted(self("squeue", "--noheader", "--array", "--format=%T").split())

    def drain(self):
        wait_until(lambda: not self.states())

    def cancel_all(self):
        self("scancel", "--user", getpass.getuser())
        self.drain()


def free_ports():
    with socket.socket() as first, socket.socket() as second:
        for listener in first, second:
            listener.bind(("127.0.0.1", 0))
        return first.getsockname()[1], second.getsockname()[1]


def stop(daemon):
    daemon.terminate()
    try:
        daemon.wait(20)
    except subprocess.TimeoutExpired:
        daemon.kill()
        daemon.wait()


@pytest.fixture(scope="session")
def running_cluster():
    with ExitStack() as cleanup:
        # Not under pytest's folder, since the path of a socket must be short.
        home = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="slurm-")))
        home.chmod(0o755)
        (home / "state").mkdir()
        (home / "spool").mkdir()
        (home / "munge.key").touch(0o600)
        (home / "munge.key").write_bytes(os.urandom(128))
        (home / "slurm.conf").write_text(CONFIG.format(home=home, user=getpass.getuser(), ports=free_ports()))
        environment = cleanup.enter_context(pytest.MonkeyPatch.context())
        # No command may reach a real cluster that this machine belongs to.
        for name in list(os.environ):
            if name.startswith(("SLURM", "SBATCH", "SQUEUE", "SCANCEL")):
                environment.delenv(name)
        environment.setenv("SLURM_CONF", str(home / "slurm.conf"))
        log = cleanup.enter_context(open(home / "daemons.log", "w"))

        def start(name, *arguments, ready):
            program = shutil.which(name, path=os.environ["PATH"] + ":/usr/sbin")
            assert program, f"{name} is not installed (on Debian: slurm-wlm and munge)"
            daemon = subprocess.Popen([program, *arguments], stdout=log, stderr=log, cwd=home)
            cleanup.callback(stop, daemon)
            wait_until(lambda: daemon.poll() is not None or ready())
            assert daemon.poll() is None, (home / "daemons.log").read_text()

        def says(text, *command):
            return text in subprocess.run(command, capture_output=True, text=True).stdout

        start("munged", "--foreground", f"--socket={home}/munge.socket", f"--key-file={home}/munge.key",
              f"--pid-file={home}/munged.pid", f"--seed-file={home}/munged.seed",
              ready=(home / "munge.socket").exists)
        start("slurmctld", "-D", ready=lambda: says("is UP", "scontrol", "ping"))
        start("slurmd", "-D", "-N", "localhost", ready=lambda: says("idle\n", "sinfo", "-h", "--format=%T"))
        yield Cluster()


@pytest.fixture
def slurm(running_cluster, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield running_cluster
    running_cluster.cancel_all()


@pytest.fixture(scope="session")
def dynlab():
    return Program(START / os.environ["DYNLAB"])
