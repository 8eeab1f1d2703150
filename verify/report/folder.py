"""Writing an audit's files: all of them or none, and deleting only what an audit wrote."""

import os
import re
import signal
import sys
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from verify.atomic import write_json, write_text
from verify.audit.graph import Json
from verify.audit.record import Audit, digest
from verify.audit.stored import read_record
from verify.checker.errors import BadInput
from verify.formats.files import read_json
from verify.report.html import html_page
from verify.report.junit import junit_page
from verify.report.markdown import markdown_page

RECORD = "audit.json"
_PAGES: dict[str, Callable[[Audit], str]] = {
    "audit.html": html_page,
    "audit.md": markdown_page,
    "junit.xml": junit_page,
}
_CERTIFICATE = re.compile(r"certificates/[a-z_]+-[0-9a-f]{12}(?:-[0-9]+)?\.json")


def require_writable(folder: Path) -> None:
    """Fail before the claims run, and not after."""
    nearest = next(each for each in (folder, *folder.absolute().parents) if os.path.lexists(each))
    if not nearest.is_dir() or not os.access(nearest, os.W_OK | os.X_OK):
        raise BadInput(f"cannot write to {folder}: {nearest} is not a writable folder")


def write_report(audit: Audit, folder: Path) -> None:
    _publish(audit, folder, {name: render(audit) for name, render in _PAGES.items()})


def write_baseline(audit: Audit, file: Path) -> None:
    """The record. If it is part of a report, the rest of that report is kept in step with it."""
    folder = file.parent
    pages = [name for name in _PAGES if (folder / name).is_file()]
    certified = (folder / "certificates").is_dir()
    if file.name == RECORD and file.exists() and (pages or certified):
        _publish(audit, folder, {name: _PAGES[name](audit) for name in pages})
    else:
        write_json(file, audit.record)


def _publish(audit: Audit, folder: Path, pages: Mapping[str, str]) -> None:
    earlier = _earlier_certificates(folder)
    if not all(map(_CERTIFICATE.fullmatch, audit.certificates)):
        raise BadInput("a claim returned a certificate that the toolkit did not issue")
    contents: dict[str, Json | str] = {**audit.certificates, **pages, RECORD: audit.record}
    drafts: dict[Path, Path] = {}
    try:
        for name, content in contents.items():
            target = Path(os.path.realpath(folder / name))
            if target.exists() and not target.is_file():
                raise BadInput(f"cannot write {folder / name}: it is not a file")
            draft = drafts[target] = target.with_name(f".{target.name}-{uuid.uuid4().hex}.part")
            write_text(draft, content) if isinstance(content, str) else write_json(draft, content)
        (folder / "certificates").mkdir(exist_ok=True)
        with _uninterrupted():
            for target, draft in drafts.items():
                draft.replace(target)
            for name in earlier.keys() - audit.certificates.keys():
                _remove_if_unchanged(folder / name, earlier[name])
    except OSError as error:
        raise BadInput(f"cannot write to {folder}: {error.strerror}") from error
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def _earlier_certificates(folder: Path) -> dict[str, object]:
    try:
        claims = read_record(folder / RECORD)["claims"]
    except BadInput:
        return {}
    entries = (each for claim in claims for each in claim["certificates"] if isinstance(each, dict))
    return {
        entry["file"]: entry.get("sha256")
        for entry in entries
        if _CERTIFICATE.fullmatch(str(entry.get("file")))
    }


def _remove_if_unchanged(file: Path, recorded: object) -> None:
    with suppress(BadInput, OSError):
        if file.is_file() and not file.is_symlink() and digest(read_json(file)) == recorded:
            file.unlink()


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and its kin until the block ends."""
    held: list[int] = []
    names = ("SIGINT", "SIGTERM") if sys.platform == "win32" else ("SIGINT", "SIGTERM", "SIGHUP")
    handlers = {}
    with suppress(ValueError):  # only the main thread may set handlers, and only it gets Ctrl-C
        for number in (getattr(signal, name) for name in names):
            handlers[number] = signal.signal(number, lambda number, _: held.append(number))
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for number in held:
            signal.raise_signal(number)
