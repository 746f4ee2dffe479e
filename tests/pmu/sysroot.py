"""Debian's arm64 packages, unpacked into a folder. apt keeps its state there, and not on the host."""
import os
import re
import shutil
import subprocess

# Of these only the files are wanted, and not what they depend on.
KERNEL, VALGRIND = "linux-image-cloud-arm64", "valgrind"


def unpack_packages(sysroot, packages):
    stamp = sysroot / "packages.txt"
    if stamp.exists() and stamp.read_text().split() == packages:
        return
    shutil.rmtree(sysroot, ignore_errors=True)
    state = sysroot / "apt"
    for folder in ["lists/partial", "archives/partial"]:
        (state / folder).mkdir(parents=True)
    (state / "status").touch()
    settings = {"APT::Architecture": "arm64", "APT::Architectures": "arm64", "Dir::State": state,
                "Dir::State::status": state / "status", "Dir::Cache": state, "APT::Sandbox::User": "root"}
    options = [f"-o{name}={value}" for name, value in settings.items()]

    def apt(program, *arguments, check=True):
        return subprocess.run([program, *options, *arguments], cwd=state / "archives", check=check, text=True,
                              stdout=subprocess.PIPE, env={**os.environ, "LC_ALL": "C"}).stdout

    apt("apt-get", "update", check=False)  # a third party's source may have nothing for arm64
    apt("apt-get", "install", "--yes", "--download-only", "--no-install-recommends", *packages)
    apt("apt-get", "download", VALGRIND, re.search(r"Depends: (linux-image\S+)",
                                                   apt("apt-cache", "depends", KERNEL))[1])
    for package in state.glob("archives/*.deb"):
        subprocess.run(["dpkg-deb", "--extract", package, sysroot], check=True)
    shutil.rmtree(state)
    keep_links_inside(sysroot)
    stamp.write_text("\n".join(packages))


def keep_links_inside(sysroot):
    for link in [path for path in sysroot.rglob("*") if path.is_symlink()]:
        if (target := link.readlink()).is_absolute():
            link.unlink()
            link.symlink_to(os.path.relpath(sysroot / target.relative_to("/"), link.parent))
