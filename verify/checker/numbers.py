"""Exact numbers from text, and back."""

import re
from decimal import Context, Decimal, Inexact

from flint import fmpq, fmpz

from verify.checker.errors import BadInput
from verify.checker.limits import MAX_DIGITS, MAX_EXPONENT

_FRACTION = re.compile(r"([+-]?)([0-9]+)/([0-9]+)")
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?)([0-9]+))?")


def quoted(value: object) -> str:
    """A short, printable form of untrusted input, for messages."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def parse_number(text: str, where: str) -> fmpq:
    """Read `0.1`, `1e-3` or `1/3` exactly."""
    if len(text) > MAX_DIGITS:
        raise BadInput(f"{where} is longer than the limit of {MAX_DIGITS} digits")
    if match := _DECIMAL.fullmatch(text):
        sign, whole, fraction, exponent_sign, exponent = match.groups("")
        if fmpz(exponent or "0") > MAX_EXPONENT:
            raise BadInput(f"{where}: the exponent of {quoted(text)} is past {MAX_EXPONENT}")
        shift = int(fmpz(exponent or "0")) * (-1 if exponent_sign == "-" else 1) - len(fraction)
        value = fmpz(whole + fraction) * fmpq(10) ** shift
    elif match := _FRACTION.fullmatch(text):
        sign, numerator, denominator = match.groups()
        if fmpz(denominator) == 0:
            raise BadInput(f"{where}: {quoted(text)} divides by zero")
        value = fmpq(fmpz(numerator), fmpz(denominator))
    else:
        advice = "use a decimal point, not a comma" if "," in text else "write 0.1, 1e-3 or 1/3"
        raise BadInput(f"{where}: {quoted(text)} is not a finite number; {advice}")
    return -value if sign == "-" else value


def number_text(value: fmpq) -> str:
    """The exact value: a decimal if a short one exists, otherwise a fraction."""
    if value.q == 1 and value.p.bit_length() < 64:
        return str(value)
    context = Context(30, capitals=0, traps=[])
    decimal = context.normalize(context.divide(Decimal(int(value.p)), Decimal(int(value.q))))
    return str(value) if context.flags[Inexact] else context.to_sci_string(decimal)
