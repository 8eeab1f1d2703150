"""The rule itself: what changes the problem is taken in or refused, and the rest is harmless."""

import gzip
import random
from types import SimpleNamespace

import control
import numpy as np
import pytest
import scipy.signal

import verify
from tests import writers
from verify import BadInput, Controller

FORMATS = {
    "json": writers.as_json,
    "toml": writers.as_toml,
    "mat": writers.as_mat,
    "mat4": writers.as_mat4,
    "mat73": writers.as_mat73,
    "npz": writers.as_npz,
    "octave": writers.as_octave,
    "workbook": writers.as_workbook,
    "tables": writers.as_tables,
    "market": writers.as_market,
    "mapping": lambda _, content: content,
}
SPELLINGS = (str, str.lower, str.upper, lambda name: name.replace("_", ""))
SAMPLE_TIMES = ["Ts", "dt", "sample_time", "Sampling_Period", "T_s", "tsam", "time_step"]
DELAYS = ["InputDelay", "Output_Delay", "ioDelay", "delay", "dead_time", "InternalDelay"]
FLAGS = [{"discrete": True}, {"continuous": False}, {"domain": "z"}, {"type": "discrete-time"}]
STRAYS = ["g", "m", "mass", "T", "h", "length", "x0", "n", "q", "a", "b", "c", "K", "delay_margin"]
PLANT = {"A": [[0, 1], [0, 0]], "B": [0, 1], "Q": [[1, 0], [0, 2]]}
LOW_PASS = {"num": [-4], "den": [1, 4]}
SDPA = "2\n2\n2 -1\n1 1\n0 2 1 1 1\n1 1 1 1 1\n2 1 2 2 1\n1 2 1 1 1\n"


def integers(draw, rows, columns):
    return np.array([[float(draw.randint(2, 5)) for _ in range(columns)] for _ in range(rows)])


def equation(draw):
    n, m = draw.randint(2, 3), draw.randint(1, 2)
    A, B = integers(draw, n, n) - 20 * np.eye(n), integers(draw, n, m)
    cross = integers(draw, n, m) / 8 + np.eye(n, m, -1)
    own = [{name: cross} for name in ("S", "N", "s", "cross_term", "Nxu")]
    own += [{name: np.diag(integers(draw, 1, n)[0])} for name in ("E", "e", "descriptor", "M")]
    return {"A": A, "B": B, "Q": 9 * np.eye(n), "R": 2 * np.eye(m)}, own


def controller(draw):
    own = [{"D": 2}, {"gain": 3}, {"sign": -1}, {"u_max": 5}, {"feedback": "negative"}, {"tau": 2}]
    if draw.random() < 0.5:
        return {"num": integers(draw, 1, 2), "den": integers(draw, 1, 3)}, own
    clean = {"A": integers(draw, 2, 2), "B": integers(draw, 2, 1), "C": integers(draw, 1, 2)}
    return clean, [*own, {"E": 2 * np.eye(2)}]


def stated_equation(source):
    certificate = verify.riccati(source).certificates[0]
    return certificate["statement"] | {"kind": certificate["kind"]}


def stated_controller(source):
    return Controller.of(source).to_json()


def change(draw, own):
    name = draw.choice(SPELLINGS)(draw.choice(SAMPLE_TIMES + DELAYS))
    added = draw.choice([{name: draw.choice([0.1, 2, -1])}, draw.choice(FLAGS), draw.choice(own)])
    return {"settings": added} if draw.random() < 0.3 else added


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize(
    ("make", "state"), [(equation, stated_equation), (controller, stated_controller)]
)
def test_a_change_of_meaning_never_leaves_the_clean_problem(tmp_path_factory, form, make, state):
    draw = random.Random(form)

    def stated(content):
        return state(FORMATS[form](tmp_path_factory.mktemp(form), content))

    # A v7.3 file starts a process.
    for _ in range(1 if form == "mat73" else 15):
        clean, own = make(draw)
        expected, added = state(clean), change(draw, own)
        # A workbook's sheets, like Windows's files, cannot differ by their case alone.
        names = [name for name in STRAYS if form != "workbook" or name.upper() not in clean]
        harmless = dict.fromkeys(draw.sample(names, 4), 0.75) | {"Ts": 0, "InputDelay": 0}
        assert stated(clean | harmless) == expected
        try:
            assert stated(clean | added) != expected, added
        except BadInput as error:
            assert next(iter(writers.flattened(added))) in str(error)


def test_nor_does_an_attribute_of_an_object():
    draw = random.Random(0)
    for _ in range(40):
        clean, own = controller(draw)
        assert stated_controller(SimpleNamespace(**clean, mass=2)) == stated_controller(clean)
        with pytest.raises(BadInput):
            Controller.of(SimpleNamespace(**clean, **change(draw, own)))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("A.txt", "# Ts = 0.1\n0 1\n0 0"),
        ("A.txt", "Discrete-time model\n0 1\n0 0"),
        ("A.txt", "% sample time (s): 10ms\n0 1\n0 0"),
        ("A.txt", "# stored column-major\n0 1\n0 0"),
        ("A.txt", "%%MatrixMarket matrix array real general\n% dt=1\n2 2\n0\n0\n1\n0"),
        ("params.csv", "name,value\nmass,2\nTs,0.1"),
        ("params.csv", "mass,delay\n2,0.1"),
        ("params.txt", "# name: m\n# type: scalar\n2\n# name: Ts\n# type: scalar\n0.1\n"),
        ("model.json", '{"time": "discrete"}'),
        ("model.yaml", "input_delay: 2"),
    ],
)
def test_nor_does_a_remark_or_a_file_beside_the_tables(tmp_path, name, text):
    writers.as_tables(tmp_path, PLANT)
    (tmp_path / "notes.txt").write_text("Ts = 0, and no delay at all; mass: 2")
    assert verify.riccati(tmp_path).proved
    (tmp_path / name).write_text(text)
    with pytest.raises(BadInput, match=" means "):
        verify.riccati(tmp_path)


def test_nor_does_a_section_of_an_sdpa_file(tmp_path):
    draw, path = random.Random(0), tmp_path / "p.dat-s.gz"
    sections = [
        "*RANK1\n*1",
        "*INTEGER\n*2",
        "* Integer",
        "*binary 1",
        "*OBJSENSE\n*MAX",
        "*NEW\n*1",
    ]
    for index, section in enumerate(["* bounds\n*END", *sections * 4]):
        lines = SDPA.splitlines()
        lines.insert(draw.randint(0, len(lines)), section)
        path.write_bytes(gzip.compress(draw.choice(["\n", "\r\n"]).join(lines).encode()))
        if index == 0:
            assert 1 in verify.lmi(path).values["objective"]
            continue
        with pytest.raises(BadInput, match="the section"):
            verify.lmi(path)


@pytest.mark.parametrize("write", [writers.as_mat, writers.as_octave, writers.as_json])
def test_nor_does_a_field_of_sedumis(tmp_path, write):
    clean = {
        "A": np.array([[1.0, 0, 0, 1]]),
        "b": 1,
        "c": [2, 1, 1, 2],
        "K": {"s": 2, "xcomplex": 0},
    }
    assert 1 in verify.lmi(write(tmp_path, clean | {"pars": {"eps": 1e-9}})).values["objective"]
    changes = [{"K": {"s": 2, name: 1}} for name in ("scomplex", "ycomplex", "rank", "e", "z")]
    for added in (*changes, {"integer_variables": 1}, {"ub": 0.5}):
        with pytest.raises(BadInput, match=[*writers.flattened(added)][-1]):
            verify.lmi(write(tmp_path, clean | added))


@pytest.mark.parametrize(
    "source",
    [
        {"controller": LOW_PASS, "Ts": 0.1},
        {"controller": LOW_PASS | {"delay": {"input": 1}}},
        {"discrete": LOW_PASS},
        {"controller": LOW_PASS, "D": 1},
        {"controller": LOW_PASS | {"d": 1}, "D": 0},
        LOW_PASS | {"clock": {"fs": 100}},
        control.ss(-4, 1, -4, 0, dt=True),
    ],
)
def test_a_change_counts_at_any_depth(source):
    with pytest.raises(BadInput, match=r"discrete|delay|feedthrough"):
        Controller.of(source)


def test_another_systems_or_a_simulations_step_does_not_count():
    plant = {"A": 1, "B": 1, "C": 1, "D": 1}
    expected = stated_controller(LOW_PASS)
    for rest in ({"plant": plant | {"Ts": 1}}, plant, {"sim": {"dt": 1}, "ts": [0, 1, 2]}):
        assert stated_controller({"controller": LOW_PASS} | rest) == expected


def test_a_plant_beside_the_controller_needs_the_names(cli, tmp_path):
    content = {"A": 1, "B": 1, "C": 1, "Ak": -4, "Bk": 1, "Ck": -4}
    options = [writers.as_mat(tmp_path, content), "--q", "0.1", "--sigma", "0.1"]
    assert "--use A=Ak" in cli("controller", *options).err
    found = cli("controller", *options, "--use", "A=Ak,B=Bk", "--use", "C=Ck")
    assert found.status == 0 and "C (1 x 1) from Ck" in found.out
    with pytest.raises(BadInput, match="feedthrough"):
        Controller.of(content | {"Dk": 1}, use={"A": "Ak", "B": "Bk", "C": "Ck"})


def test_zeros_and_poles_are_multiplied_out_exactly():
    given = Controller.of(scipy.signal.ZerosPolesGain([], [-0.1 + 1j, -0.1 - 1j], 3))
    assert given._exact["A"][0, 1] == -1 - (given._exact["A"][0, 0] / 2) ** 2
    with pytest.raises(BadInput, match="conjugate"):
        Controller.of(scipy.signal.ZerosPolesGain([], [1j], 3))
