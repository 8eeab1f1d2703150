"""The `verify` command. Each command's module imports its solvers only when it runs."""

import gc
import json
import os
import sys
import traceback
from contextlib import AbstractContextManager, nullcontext
from importlib import import_module

import typer

from verify import __version__
from verify.checker.errors import BadInput
from verify.cli import progress
from verify.cli.output import BAD_INPUT, UNDECIDED, say
from verify.threads import ONE_THREAD_ENVIRONMENT

# Command, and the module of verify.cli that holds the function of that name.
COMMANDS = {
    "scan": "scan",
    "audit": "audit",
    "gate": "audit",
    "init": "audit",
    "check": "check",
    "gamma": "plant",
    "design": "plant",
    "limit": "plant",
    "controller": "controller",
    "simulate": "simulate",
    "sweep": "sweep",
    "riccati": "riccati",
    "lmi": "lmi",
}
_HELP = """Audit a control paper, or certify your own plant, Riccati equation or LMI.

Exit status: 0 proved or passed, 1 refuted or failed, 2 bad input, 3 undecided."""


def run(arguments: list[str]) -> int:
    """Run one command line, and return its exit status."""
    if arguments == ["--version"]:
        say(f"verify {__version__}")
        return 0
    try:
        with _progress(arguments):
            status = _application(arguments)(
                arguments or ["--help"], prog_name="verify", standalone_mode=False
            )
    except BadInput as error:
        return _fail(str(error), BAD_INPUT, arguments)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (KeyboardInterrupt, typer.Abort):
        return 130
    except MemoryError:
        return _fail("memory ran out; nothing is decided", UNDECIDED, arguments)
    except Exception as error:
        # typer does not export the base class of its usage errors.
        if hasattr(error, "format_message"):
            return _fail(f"{error.format_message()} (see --help)", BAD_INPUT, arguments)
        # Python's own status for a crash is 1, which would read as "refuted".
        traceback.print_exc()
        return _fail(f"internal fault, nothing is decided: {error!r}", UNDECIDED, arguments)
    return status or 0


def main() -> None:
    os.environ.update(ONE_THREAD_ENVIRONMENT)
    # Looking for cycles among the libraries' objects, as they load and at exit, takes 0.15 s.
    gc.set_threshold(50_000)
    status = run(sys.argv[1:])
    gc.freeze()
    sys.exit(status)


def _progress(arguments: list[str]) -> AbstractContextManager[None]:
    if not arguments or arguments[0] not in COMMANDS or {"-h", "--help"} & set(arguments):
        return nullcontext()
    return progress.shown(f"verify {arguments[0]} is at work; Ctrl-C stops it")


def _application(arguments: list[str]) -> typer.Typer:
    application = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    application.callback(help=_HELP)(lambda: None)
    for name in [name for name in arguments[:1] if name in COMMANDS] or COMMANDS:
        application.command(name)(getattr(import_module(f"verify.cli.{COMMANDS[name]}"), name))
    return application


def _fail(message: str, status: int, arguments: list[str]) -> int:
    say(f"error: {message}", error=True)
    if "--json" in arguments:
        verdict = "error" if status == BAD_INPUT else "undecided"
        print(json.dumps({"verdict": verdict, "reason": message, "values": {}}))
    return status
