"""What a user installs is whole: nothing is read from the source tree."""

import json
import os
import re
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).parent.parent


def test_the_wheel_audits_the_paper_from_any_folder(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    (wheel,) = tmp_path.glob("residue_verify-*.whl")
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    assert (tmp_path / "site" / "residue_verify_pytest.py").is_file()
    (elsewhere := tmp_path / "elsewhere").mkdir()
    script = (
        "import sys, proofs_checks, verify.cli.main as cli\n"
        "assert all(m.__file__.startswith(sys.argv[1]) for m in (cli, proofs_checks))\n"
        "sys.exit(cli.run(['audit', '--only', 'example.K', '--jobs', '1']))"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    subprocess.run(
        [sys.executable, "-c", script, tmp_path], cwd=elsewhere, env=environment, check=True
    )
    report = elsewhere / "reports" / "latest"
    claims = json.loads((report / "audit.json").read_text())["claims"]
    assert {claim["id"]: claim["verdict"] for claim in claims}["example.K"] == "proved"
    assert "1.33" in (report / "audit.html").read_text()
    assert [path.name for path in elsewhere.iterdir()] == ["reports"]


def test_the_manuals_requirement_line_names_this_distribution():
    name = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["name"]
    assert re.findall(r"(?m)^(\S+) @ git\+", (ROOT / "docs" / "gate.md").read_text()) == [name]
