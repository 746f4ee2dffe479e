"""A Cortex-A57 under QEMU, with Debian's kernel and no network. Its PMU counts instructions and cycles."""
import base64
import gzip
import json
import re
import shlex
import shutil
import subprocess
import threading
from contextlib import contextmanager
from pathlib import Path

PATIENCE = 1800  # seconds; only a hang takes this long
VALGRIND_FILES = {"usr/bin/valgrind.bin": "usr/bin/valgrind"} | {
    f"usr/libexec/valgrind/{name}": f"usr/libexec/valgrind/{name}"
    for name in ["callgrind-arm64-linux", "vgpreload_core-arm64-linux.so", "default.supp"]}


def make_initrd(root, sysroot, programs):
    """Returns an archive of the programs, a shell and valgrind, with the libraries that they need."""
    shutil.rmtree(root, ignore_errors=True)
    for folder in ["proc", "sys", "dev", "tmp"]:
        (root / folder).mkdir(parents=True)

    def add(source, place):
        if (root / place).exists():
            return
        (root / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, root / place)
        headers = subprocess.run(["aarch64-linux-gnu-objdump", "-p", source], capture_output=True, text=True)
        for name in re.findall(r"NEEDED +(\S+)", headers.stdout):
            [library, *_] = [path for base in [sysroot, sysroot / "usr"]
                             if (path := base / "lib/aarch64-linux-gnu" / name).exists()]
            add(library, f"lib/{name}")

    for program in [sysroot / "bin/busybox", *programs]:
        add(program, f"bin/{program.name}")
    for source, place in VALGRIND_FILES.items():
        add(sysroot / source, place)
    add(Path(__file__).with_name("init.sh"), "init")
    names = "\n".join(str(path.relative_to(root)) for path in sorted(root.rglob("*")))
    archive = root.with_suffix(".cpio")
    subprocess.run(["cpio", "--create", "--format=newc", "--owner=0:0", "--quiet", "-O", archive],
                   input=names, text=True, cwd=root, check=True)
    return archive


class Guest:
    def __init__(self, qemu):
        self.qemu = qemu
        self.answer()
        self.paranoid_at_boot = int(self.shell("cat /proc/sys/kernel/perf_event_paranoid"))
        self.set_paranoid(2)

    def answer(self):
        watchdog = threading.Timer(PATIENCE, self.qemu.kill)
        watchdog.start()
        console = []
        try:
            for line in self.qemu.stdout:
                if line.startswith("answer: "):
                    return line.split()[1:]
                console.append(line)
        finally:
            watchdog.cancel()
        raise AssertionError("the guest has ended:\n" + "".join(console))

    def shell(self, command, code=0):
        print(command, file=self.qemu.stdin, flush=True)
        status, *streams = self.answer()
        output, errors = (gzip.decompress(base64.b64decode(stream)).decode() for stream in streams)
        assert int(status) == code, f"{command}\n{output}\n{errors}"
        return output

    def __call__(self, *words, code=0):
        return self.shell(shlex.join(map(str, words)), code)

    def json(self, *words, code=0):
        return [json.loads(line) for line in self(*words, "--json", code=code).splitlines()]

    def write(self, name, text):
        self.shell(f"echo {base64.b64encode(text.encode()).decode()} | base64 -d > {shlex.quote(name)}")

    def set_paranoid(self, level):
        self.shell(f"echo {level} > /proc/sys/kernel/perf_event_paranoid")

    @contextmanager
    def ticking(self):
        ticker = self.shell("ticker >/dev/null 2>&1 & echo $!")
        try:
            yield
        finally:
            self("kill", ticker.strip())


@contextmanager
def boot(kernel, initrd, cpus):
    # With -icount the PMU has instructions, and the guest's clock follows them and not the host's load.
    command = ["qemu-system-aarch64", "-machine", "virt", "-cpu", "cortex-a57", "-smp", str(cpus), "-m", "1G",
               "-icount", "shift=0", "-nodefaults", "-nic", "none", "-display", "none", "-serial", "stdio",
               "-no-reboot", "-kernel", kernel, "-initrd", initrd,
               "-append", "console=ttyAMA0 loglevel=1 panic=-1"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True,
                          errors="replace") as qemu:
        try:
            yield Guest(qemu)
        finally:
            qemu.kill()
