"""One step towards a normal form for an atom. The atoms that it brings in are rewritten in turn."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from flint import fmpq

from verify.checker.errors import NotProved
from verify.checker.symbolic.language.terms import BINDERS, Term, fact
from verify.search.symbolic.atoms import angles, powers, special
from verify.search.symbolic.atoms.equate import apply_rule, same

if TYPE_CHECKING:
    from verify.search.symbolic.prover import Prover

# Each of these has a rule of its own name, which gives it in other functions.
_DEFINED = (
    *("tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch", "acos"),
    *("erfc", "factorial", "binomial", "max", "min", "re", "im", "conjugate", "acosh", "atanh"),
)
_METHODS: dict[str, Callable[..., None]] = {
    "abs": powers.absolute,
    "pow": powers.power,
    "exp": powers.exponential,
    "log": powers.logarithm,
    "cos": angles.circular,
    "sin": angles.circular,
    "atan": angles.inverse,
    "asin": angles.inverse,
    "erf": angles.odd,
    "asinh": special.asinh,
    "gamma": special.gamma,
    "zeta": special.zeta,
    "polygamma": special.polygamma,
}


def rewrite_atom(prover: "Prover", index: int) -> None:
    atom = prover.written.atom(index)
    if atom.op in BINDERS:
        try:
            return prover.binder_methods[atom.op](prover, atom)
        except NotProved as error:
            prover.obstacles[atom] = str(error)
            raise
    prover.form(atom)
    if atom.op == "i":
        return prover.relate(atom, prover.rule("i")[0].args[0] + 1)
    if isinstance(exact := prover.facts.value(atom), fmpq):
        return prover.relate(atom, atom - exact)
    ratios = [prover.normal(arg) for arg in atom.args]
    if (tidy := atom.with_args(map(prover.written, ratios))) is not atom:
        same(prover, atom, tidy)
        return prover.relate(atom, atom - tidy)
    if atom.op in _DEFINED:
        return apply_rule(prover, atom, atom.op, **dict(zip("ab", atom.args, strict=False)))
    if atom.op in _METHODS:
        _METHODS[atom.op](prover, atom, *ratios)
    return None


def bounds_of(prover: "Prover", index: int) -> list[Term]:
    """Tell the checker the atom's signs. Returns terms such as exp(x) - 1 whose signs it knows."""
    if index in prover.bounds:
        return prover.bounds[index]
    atom, found = prover.written.atom(index), prover.bounds.setdefault(index, [])
    if not prover.written.varies(index) and prover.facts.value(atom) is not None:
        return found
    declared = atom.op == "call" and prover.facts.functions.get(atom.label[0])
    if declared and all(prover.shows(Term("real", arg)) for arg in atom.args):
        prover.step("declared", of=atom)
    for name, values in _sign_rules(atom):
        settled = " " in name and atom.op in ("sin", "cos") and len(prover.facts.signs(atom)) == 1
        if not settled and prover.may_use(name, **values):
            for each in prover.rule(name, **values):
                if each.op == "like" or (each.op in ("<", "<=", ">", ">=") and atom.op != "abs"):
                    found.append(each.args[0] if each.op == "like" else each.args[0] - each.args[1])
    if atom.op == "pow" and atom.args[0].label == -1 and prover.shows(fact(atom**2, "==", 1)):
        for side in (atom + 1, -atom + 1):
            prover.by(side, side**2 / 2)
            found.append(side)
    return found


def _sign_rules(atom: Term) -> list[tuple[str, dict[str, Term]]]:
    values = dict(zip("ab", atom.args, strict=False))
    match atom.op:
        case "abs":
            names = ["abs", "abs of nonzero"]
        case "pow":
            names = ["power of nonnegative", "power of nonzero", "power of real"]
            names += ["root past one" if atom.args[1].op == "number" else "power past one"]
        case "exp":
            names = ["exp", "exp of real"]
        case "sin":
            names = ["sin", "sin near 0", "sin near pi", "sin up to pi"]
        case "cos":
            names = ["cos", "cos near 0", "cos near pi/2"]
        case "log" | "atan" | "asin" | "asinh" | "erf" | "gamma":
            names = [atom.op]
        case "zeta":
            return [("zeta", {"s": atom.args[0], "a": atom.args[1]})]
        case "polygamma" if atom.args[0].label == 0:
            return [("digamma", {"a": atom.args[1]})]
        case _:
            names = []
    return [(name, values) for name in names]
