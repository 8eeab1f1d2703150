"""Every command and every Python block of the README and docs/ is run, and shows real output."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(console|python)\n(.*?)^```$", re.M | re.S)
RUNNABLE = [page for page in PAGES if BLOCK.search(page.read_text())]


def name(page):
    return str(page.relative_to(ROOT))


def run(command, folder, **options):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "PYTEST_ADDOPTS": ""}
    return subprocess.run(
        command,
        cwd=folder,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        **options,
    )


def shows(output, line):
    pattern = ".*".join(re.escape(" ".join(part.split())) for part in line.split("..."))
    return re.search(pattern, " ".join(output.split())) is not None


def run_console(block, folder):
    for step in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.M)[1:]:
        command, *lines = step.splitlines()
        status = re.search(r"# exit (\d+)$", command)
        outcome = run(command, folder, shell=True)
        assert outcome.returncode == (int(status[1]) if status else 0), (command, outcome.stdout)
        for line in lines:
            assert shows(outcome.stdout, line), (command, line, outcome.stdout)


@pytest.mark.parametrize("page", RUNNABLE, ids=name)
def test_the_examples_run(page, tmp_path):
    shutil.copytree(ROOT / "docs" / "examples", tmp_path, dirs_exist_ok=True)
    blocks = BLOCK.findall(page.read_text())
    for language, block in blocks:
        if language == "console":
            run_console(block, tmp_path)
    if script := "\n".join(block for language, block in blocks if language == "python"):
        (tmp_path / "page_example.py").write_text(script)
        outcome = run([sys.executable, "page_example.py"], tmp_path)
        assert outcome.returncode == 0, outcome.stdout


def test_output_that_is_not_real_is_noticed(tmp_path):
    for block in ("$ echo 1\n2\n", "$ echo 1  # exit 1\n", "$ echo 12\n2...1\n"):
        with pytest.raises(AssertionError):
            run_console(block, tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"^```.*?^```$|`[^`\n]*`", "", page.read_text(), flags=re.M | re.S)
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
