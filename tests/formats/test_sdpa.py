import random
import tracemalloc
from contextlib import suppress

import pytest
from flint import fmpq, fmpq_mat

from verify import BadInput
from verify.formats.sdpa import parse_sdpa, read_sdpa

HEAD = "2\n2\n2 -1\n1 0.1\n"
BODY = "0 1 1 2 -0.3\n1 1 1 1 1\n1 2 1 1 2\n2 1 2 2 1e-2\n"
CLEAN = HEAD + BODY
DENSE = """"the same problem
2 = mDIM
2 = nBLOCK
(2, -1) = bLOCKsTRUCT
{1, 0.1}
{ { {0, -0.3},
    {-0.3, 0} }  {0} }
{ { {1, 0}, {0, 0} } {2} }
{ { {0, 0}, {0, 0.01} } {0} }
"""


@pytest.fixture
def read(tmp_path):
    def written(content, name="problem.dat-s"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_sdpa(tmp_path / name)

    return written


def test_decimals_are_exact_and_f0_is_subtracted(read):
    problem = read(CLEAN)
    assert (problem.sense, problem.objective) == ("minimize", [0, 1, fmpq(1, 10)])
    matrix, scalar = (block.at([1, 5, 100]) for block in problem.blocks)
    assert matrix == fmpq_mat([[5, fmpq(3, 10)], [fmpq(3, 10), 1]])
    assert scalar == fmpq_mat([[10]])


def test_a_diagonal_block_is_scalar_blocks(read):
    blocks = read("1\n1\n-3\n1\n1 1 3 3 7\n0 1 1 1 -2\n").blocks
    assert [block.at([1, 1])[0, 0] for block in blocks] == [2, 0, 7]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.replace("2 -1", "{2, -1}"),
        "2 : unknowns\n2 // blocks\n2 -1: sizes\n1 0.1 - costs\n" + BODY,
        CLEAN.replace("2 -1", "(2, -1) = blocks"),
        "2 =mDIM\n2=nBLOCK\n2,-1 sizes\n{+1.0,.1}\n" + BODY,
        '"a title, 3 1\n* remark\n\n' + HEAD + "* more\n\n" + BODY + "\n\n\x1a",
        CLEAN.replace("1 1 1 1 1", "1 1 1 1 1 * a remark"),
        CLEAN.replace("1 0.1\n", "1\n0.1\n"),
        CLEAN.replace("1e-2", "0.1D-01"),
        CLEAN.replace("0 1 1 2", "0 1 2 1"),
        CLEAN.replace(" ", "\t").strip(),
        HEAD + "".join(reversed(BODY.splitlines(keepends=True))) + "2 2 1 1 -0.0",
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be")),
        ('"Gr\xfc\xdfe\n' + CLEAN).encode("cp1252"),
    ],
)
def test_variants_give_the_clean_problem(read, content):
    assert read(content) == read(CLEAN)


def test_dense_files_and_sparse_ones_under_a_dense_name(read):
    assert read(DENSE, "a.DAT") == read(CLEAN) == read(CLEAN, "b.dat")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("\n", "is empty"),
        ("2\n2\n2", "cut off.*line 3.*block sizes"),
        ("2\n2\n2 -1\n1", "cut off.*entry 2 of the objective"),
        (HEAD, "cut off.*F1"),
        (CLEAN[: CLEAN.rindex("2 1 2 2")], "cut off.*line 7.*F2"),
        (CLEAN[:-6], "line 8.*five numbers.*cut off"),
        (CLEAN[:-2], "line 8.*'1e-' is not a finite number"),
        (CLEAN + "0 1 2 1 -0.3", "line 9.*already given in line 5"),
        (CLEAN + "3 1 1 1 1", "line 9: matrix 3 is outside"),
        (CLEAN + "-1 1 1 1 1", "line 9: matrix -1 is outside"),
        (CLEAN + "1 0 1 1 1", "line 9: block 0 is outside"),
        (CLEAN + "1 3 1 1 1", "line 9: block 3 is outside"),
        (CLEAN + "1 1 0 1 1", "line 9: row 0 is outside"),
        (CLEAN + "1 1 1 3 1", "line 9: column 3 is outside"),
        (CLEAN + "1 1 1.5 2 1", "line 9.*whole number"),
        (CLEAN + "1 1 2 2 nan", "line 9.*not a finite number"),
        (CLEAN + "1 1 2 2 1e999999999", "line 9.*exponent"),
        (CLEAN + "1 1 2 2 0,5", "line 9.*decimal comma"),
        (CLEAN + "1 1 2 2 2 * 3", "line 9.*five numbers"),
        (CLEAN + "*INTEGER\n*1\n", "line 9.*integer"),
        (CLEAN.replace("1 0.1", "1 0,1"), "line 4.*left over"),
        (CLEAN.replace("2 -1", "2 -1 4"), "line 3.*left over"),
        (CLEAN.replace("2 -1", "2 0"), "line 3.*must not be 0"),
        (CLEAN.replace("2 -1", "-2 -1"), r"line 5.*diagonal.*\(1, 2\)"),
        ("0\n1\n1\n", "line 1.*at least 1"),
        ("title\n" + CLEAN, "line 1.*whole number"),
        (DENSE, "If it is dense"),
    ],
)
def test_errors_name_the_line_and_the_cause(read, content, message):
    with pytest.raises(BadInput, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (DENSE.replace("{-0.3, 0}", "{0.3, 0}"), r"line 7.*not symmetric.*\(2, 1\)"),
        (DENSE[:-7], "cut off.*block 2 of F2"),
        (DENSE + "1", "line 10.*left over"),
    ],
)
def test_errors_in_dense_files(read, content, message):
    with pytest.raises(BadInput, match=message):
        read(content, "problem.dat")


@pytest.mark.parametrize(
    "header",
    [
        "1000000000\n1\n1\n",
        "1\n1000000000\n1\n",
        "1\n1\n1000000000\n1\n",
        "1\n1\n-1000000000\n1\n",
        "1\n3\n2000 2000 2000\n1\n",
        "2000\n2\n2000 2000\n",
    ],
)
def test_a_huge_header_is_refused_before_anything_is_built(header):
    tracemalloc.start()
    try:
        with pytest.raises(BadInput, match="past the limit"):
            parse_sdpa(header, "huge", dense=False)
        assert tracemalloc.get_traced_memory()[1] < 10**6
    finally:
        tracemalloc.stop()


def test_damage_gives_a_problem_or_a_clear_error():
    draw, read_whole = random.Random(1), 0
    for _ in range(1500):
        dense = draw.random() < 0.5
        text = list(DENSE if dense else CLEAN)
        for _ in range(draw.randint(1, 3)):
            text[draw.randrange(len(text))] = draw.choice([*'019-+.eD/ ,\n{="*\x00\u0663', ""])
        with suppress(BadInput):
            read_whole += bool(parse_sdpa("".join(text), "damaged", dense=dense).statement())
    assert 0 < read_whole < 1500
