"""One instance of the conditions of Theorem 1, or of Theorem 2, decided by the checker."""

from verify.checker.balls import working_precision
from verify.checker.certificate import Json
from verify.checker.errors import BadInput
from verify.checker.fields import Fields
from verify.checker.rod.gain import Plant
from verify.checker.rod.sampling import Hold
from verify.formats.exact import Number
from verify.heat.statement import exact_text, plant_statement, rod_statement
from verify.result import Result
from verify.search.ladder import PRECISIONS, certify
from verify.search.rod.design import design_witnesses


def conditions_statement(
    *,
    q: Number,
    sigma: Number,
    modes: int,
    gain: str,
    decay: Number,
    sampling: Number | None,
    plant_q: Number | None,
    length: Number,
    diffusivity: Number,
) -> Json:
    statement = plant_statement(q, sigma, modes, gain) | rod_statement(length, diffusivity, decay)
    if sampling is not None:
        statement["sampling"] = exact_text(sampling, "sampling")
    if plant_q is not None:
        if sampling is None:
            raise BadInput("the plant's own q belongs to Theorem 2: give a sampling period too")
        statement["plant_q"] = exact_text(plant_q, "plant_q")
    read_conditions(statement)
    return statement


def read_conditions(statement: Json) -> tuple[Plant, Hold | None]:
    fields = Fields(statement, "statement")
    plant = Plant.read(fields)
    return plant, Hold.read(fields, plant) if "sampling" in statement else None


def continuous(statement: Json) -> Json:
    """The statement of Theorem 1 alone."""
    return {name: value for name, value in statement.items() if name not in ("sampling", "plant_q")}


def admissible(statement: Json) -> bool:
    """Whether N^2 > q + sigma."""
    plant, _ = read_conditions(statement)
    with working_precision(PRECISIONS[-1]):
        return bool(plant.rod.pole(plant.modes, plant.q + plant.decay + plant.sigma) < 0)


def decide_conditions(statement: Json) -> Result:
    plant, hold = read_conditions(statement)
    gains = certify("design", continuous(statement), lambda _: design_witnesses(plant))
    if hold is None or not gains.certificates:
        return gains
    # This brings in scipy, which Theorem 1 does without.
    from verify.search.rod.sampling import MOST_MODES, sampling_witnesses

    certificate = gains.certificates[0]
    advice = "h may be on the very edge of what holds: try a smaller one"
    if plant.modes > MOST_MODES:
        advice = "give fewer --modes, or put the observer to `verify controller --sampling`"
    return certify(
        "sampling",
        statement,
        lambda _: sampling_witnesses(plant, hold, certificate["witness"]),
        precisions=[certificate["precision"]],
        advice=advice,
    )
