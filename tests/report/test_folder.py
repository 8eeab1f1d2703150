import json
import signal
from pathlib import Path

import pytest

from tests.claims_files import audited, record_in, snapshot, write_claims
from verify import BadInput
from verify.report import folder

GAINS = """
    def gain(modes, **more):
        return verify.gamma(q=0, sigma=0, modes=modes, **more)
    for modes in {}:
        claim(f"../n/{{modes}}", "s")(lambda modes=modes: gain(modes))
"""


def files_of(claim):
    return [each["file"] for each in claim["certificates"]]


def test_each_certificate_is_written_once_and_rechecks(cli, tmp_path):
    both = "    parts = [gain(1), gain(2), gain(1, digits=99), gain(1)]\n"
    both += "    claim('all', 's')(lambda: verify.all_of(parts))"
    _, claims = audited(cli, tmp_path, GAINS.format([1, 2]) + both)
    shared = files_of(claims["../n/1"]) + files_of(claims["../n/2"])
    assert files_of(claims["all"]) == [*shared, shared[0].replace(".json", "-2.json")]
    assert "3 of 3 certificates" in cli("check", tmp_path / "out").out
    _, alone = audited(cli, tmp_path, GAINS.format([2]))
    assert files_of(alone["../n/2"]) == shared[1:]


def test_only_its_own_unchanged_stale_certificates_are_removed(cli, tmp_path):
    _, claims = audited(cli, tmp_path, GAINS.format([1, 2, 3]))
    out = tmp_path / "out"
    stale, edited, kept = (out / files_of(claim)[0] for claim in claims.values())
    copies = [out / "certificates/gain-0123456789ab.json", out / "mine.json", tmp_path / "far.json"]
    for copy in copies:
        copy.write_bytes(stale.read_bytes())
    edited.write_text(json.dumps(json.loads(edited.read_text()) | {"notes": ["mine"]}))
    record = record_in(out)
    entries = record["claims"][0]["certificates"]
    entries += [
        entries[0] | {"file": name} for name in ("mine.json", "../far.json", str(copies[2]))
    ]
    (out / "audit.json").write_text(json.dumps(record))
    audited(cli, tmp_path, GAINS.format([3]))
    assert not stale.exists()
    assert all(file.exists() for file in [edited, kept, *copies])


@pytest.mark.parametrize(
    ("error", "status"), [(KeyboardInterrupt, 130), (BadInput("disk full"), 2)]
)
def test_a_failure_while_writing_leaves_the_earlier_report(
    cli, tmp_path, monkeypatch, error, status
):
    audited(cli, tmp_path, GAINS.format([1]))
    before, write_json = snapshot(tmp_path / "out"), folder.write_json

    def failing(path, content):
        if "claims" in content:
            raise error
        write_json(path, content)

    monkeypatch.setattr(folder, "write_json", failing)
    file = write_claims(tmp_path, GAINS.format([2]))
    assert cli("audit", file, "--out", tmp_path / "out").status == status
    assert snapshot(tmp_path / "out") == before


def test_ctrl_c_waits_for_the_last_file(cli, tmp_path, monkeypatch):
    audited(cli, tmp_path, "state('earlier')")
    replace = Path.replace

    def interrupted(draft, target):
        if target.name == "audit.md":
            signal.raise_signal(signal.SIGINT)
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", interrupted)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        outcome = cli("audit", write_claims(tmp_path, "state('novel')"), "--out", tmp_path / "out")
    finally:
        signal.signal(signal.SIGINT, handler)
    assert outcome.status == 130
    assert all(b"novel" in content for content in snapshot(tmp_path / "out").values())


def test_a_file_in_the_folders_place_is_refused_before_the_run(cli, tmp_path):
    (tmp_path / "out").write_text("mine")
    outcome = cli("audit", "never_loaded.py", "--out", tmp_path / "out/deeper")
    assert (outcome.status, "not a writable folder" in outcome.err) == (2, True)
