"""The programs, commands and links in the README and the manual work."""
import re

import pytest

from user import BUILD, ONE_PASS, SOURCE, Project, run

README = SOURCE / "README.md"
PAGES = [*SOURCE.glob("*.md"), *sorted(SOURCE.glob("docs/*.md"))]
FENCE = re.compile(r"^ *```([\w+]*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)


def blocks(page, language):
    return [text for tag, text in FENCE.findall(page.read_text()) if tag == language]


# Whole programs are marked cpp, and excerpts c++.
PROGRAMS = {f"{page.stem}_{number}": text
            for page in PAGES for number, text in enumerate(blocks(page, "cpp"), 1)}


def libraries_for(program):
    """Only those whose headers it includes, so that each is shown to be complete in itself."""
    parts = {"algorithms": "lib", "instrumentation": "instrumentation", "experiments": "experiments"}
    headers = re.findall(r"#include <(dynlab/.*)>", program)
    return [f"dynlab::{name}" for name, folder in parts.items()
            if any((SOURCE / folder / header).exists() for header in headers)]


@pytest.fixture(scope="module")
def programs(prefix, tmp_path_factory):
    folder = tmp_path_factory.mktemp("programs")
    commands = ["find_package(dynlab REQUIRED)", "add_compile_options(-Wall -Wextra)"]
    for name, text in PROGRAMS.items():
        (folder / f"{name}.cpp").write_text(text)
        commands += [f"add_executable({name} {name}.cpp)",
                     f"target_link_libraries({name} PRIVATE {' '.join(libraries_for(text))})"]
    project = Project(folder, "\n".join(commands))
    project.configure(f"-DCMAKE_PREFIX_PATH={prefix}")
    return project


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_program_compiles_and_runs(programs, name, tmp_path):
    programs.build("--target", name)
    if "run_program" not in PROGRAMS[name]:
        text = run(programs.binaries / name, cwd=tmp_path)
        if ONE_PASS and "(simulated)" in text:
            assert re.search(r"^values: [1-9]\d+ simulated", text, re.MULTILINE)
    for algorithm in re.findall(r'\.name = "(\w+)"', PROGRAMS[name]):
        assert "passed" in run(programs.binaries / name, "check", "-a", algorithm)


def readme_commands():
    lines = "".join(blocks(README, "sh")).replace("\\\n", " ").splitlines()
    return [line.strip() for line in lines if line.strip() and not line.strip().startswith("#")]


def test_the_readme_names_only_commands_that_dev_sh_has():
    known = re.findall(r"^  ([a-z-]+)\)$", (SOURCE / "dev.sh").read_text(), re.MULTILINE)
    named = re.findall(r"\./dev\.sh ([a-z][a-z-]*)", "\n".join(readme_commands()))
    assert named and set(named) <= set(known)


def test_the_readme_commands_succeed(tmp_path):
    (tmp_path / "build/release").mkdir(parents=True)
    (tmp_path / "build/release/dynlab").symlink_to(BUILD / "dynlab")
    for name in ("Makefile.plots", "analysis", "experiments"):
        (tmp_path / name).symlink_to(SOURCE / name)
    commands = [line for line in readme_commands()
                if not line.startswith(("./dev.sh", "sudo ", "git clone ", "cd "))]
    assert commands
    for command in commands:
        run("bash", "-e", "-o", "pipefail", "-c", command, cwd=tmp_path)


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", FENCE.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_relative_links_resolve():
    prose = {page: re.sub("`[^`]*`", "", FENCE.sub("", page.read_text())) for page in PAGES}
    links = [(page, link) for page, text in prose.items()
             for link in re.findall(r"\]\(([^)\s]+)\)", text) if "://" not in link]
    assert links
    broken = []
    for page, link in links:
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and target.suffix == ".md" and anchor not in anchors(target)):
            broken.append(f"{page.name}: {link}")
    assert not broken
