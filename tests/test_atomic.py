import json
import os

import pytest

from verify import BadInput
from verify.atomic import write_json, write_text
from verify.printable import printable


def test_an_interrupted_write_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    path = tmp_path / "kept.txt"
    write_text(path, "old")

    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        write_text(path, "new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_what_cannot_be_written_is_named(tmp_path):
    (tmp_path / "file").touch()
    for path in (tmp_path, tmp_path / "file" / "below"):
        with pytest.raises(BadInput, match="cannot write"):
            write_text(path, "text")


def test_json_keeps_a_row_on_a_line_and_reads_back(tmp_path):
    content = {"a": [[str(n)] * 30 for n in range(3)], "b": {}, "c": [{"d": None}, [], "\u03c3"]}
    write_json(tmp_path / "new" / "a.json", content)
    text = (tmp_path / "new" / "a.json").read_text()
    assert json.loads(text) == content
    assert len(text.splitlines()) == 9


def test_control_characters_become_visible():
    assert printable("a\x1b[2J\u202e\n\tb") == "a\\x1b[2J\\u202e\n\tb"
