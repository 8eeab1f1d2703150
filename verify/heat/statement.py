"""A caller's plant as the exact statement that the checker reads."""

import numbers
from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import ParamSpec, TypeVar

from verify.checker.certificate import Json
from verify.checker.errors import BadInput
from verify.checker.numbers import number_text, quoted
from verify.formats.exact import Number, exact_number
from verify.result import Result

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer", bound=Result)


def asking(question: str) -> Callable[[Callable[Arguments, Answer]], Callable[Arguments, Answer]]:
    """Where a search gives up, the result's statement is the question with the caller's data."""

    def decorate(function: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
        @wraps(function)
        def stated(*args: Arguments.args, **options: Arguments.kwargs) -> Answer:
            result = function(*args, **options)
            if result.statement:
                return result
            data = [f"in {each}" for each in args if isinstance(each, str)]
            data += [f"{name} = {each}" for name, each in options.items() if each is not None]
            return replace(result, statement=f"{question} ({', '.join(data)})")

        return stated

    return decorate


def exact_text(value: Number, name: str) -> str:
    return number_text(exact_number(value, name))


def whole_number(value: object, name: str) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise BadInput(f"{name} must be a whole number, not {quoted(value)}")
    return int(value)


def rod_statement(length: Number, diffusivity: Number, decay: Number = 0) -> Json:
    """The optional fields of a plant's statement; those at their default are left out."""
    fields = {
        "length": "pi" if length == "pi" else exact_text(length, "length"),
        "diffusivity": exact_text(diffusivity, "diffusivity"),
        "decay": exact_text(decay, "decay"),
    }
    defaults = {"length": "pi", "diffusivity": "1", "decay": "0"}
    return {name: text for name, text in fields.items() if text != defaults[name]}


def plant_statement(q: Number, sigma: Number, modes: int, gain: str) -> Json:
    return {
        "q": exact_text(q, "q"),
        "sigma": exact_text(sigma, "sigma"),
        "modes": whole_number(modes, "modes"),
        "gain": gain,
    }
