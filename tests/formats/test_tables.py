"""Octave's text, Matrix Market, the tables of R and pandas, workbooks, and profiles."""

import gzip
import io
import tracemalloc

import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse

import verify
from tests import writers
from verify import BadInput
from verify.formats.arrays import exact_matrix
from verify.formats.matrix_files import read_matrices
from verify.formats.parts.profiles import read_profile

MARKET = "%%MatrixMarket matrix "
OCTAVE = "# name: ans\n# type: "
SIZE = "\n# rows: 2\n# columns: 2\n"


def folder(path, **texts):
    for name, text in texts.items():
        (path / f"{name}.txt").write_text(text)
    return read_matrices(path)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (OCTAVE + "matrix" + SIZE + " 0.1 2\n 3 4\n", [["0.1", 2], [3, 4]]),
        (OCTAVE + "global float diagonal matrix" + SIZE + "1\n2\n", [[1, 0], [0, 2]]),
        (OCTAVE + "sparse matrix\n# nnz: 1" + SIZE + "1 2 0.1\n", [[0, "0.1"], [0, 0]]),
        (OCTAVE + "int32 matrix\n# ndims: 2\n 2 2\n 1\n 2\n 3\n 4\n", [[1, 3], [2, 4]]),
        (OCTAVE + "permutation matrix\n# size: 3\n# orient: r\n2\n3\n1\n", np.eye(3)[[1, 2, 0]]),
        (OCTAVE + "permutation matrix\n# size: 3\n# orient: c\n2\n3\n1\n", np.eye(3)[:, [1, 2, 0]]),
        (OCTAVE + "double_range\n# base, limit, increment\n1 6 2\n", [[1, 3, 5]]),
        (OCTAVE.replace("\n", "\r\n") + "scalar\r\n-2", [[-2]]),
        (MARKET + "coordinate real general\n% made\n2 3 1\n1 3 0.1", [[0, 0, "0.1"], [0, 0, 0]]),
        (MARKET + "coordinate pattern symmetric\n2 2 1\n2 1", [[0, 1], [1, 0]]),
        (MARKET + "coordinate real general\n1 2 0", [[0, 0]]),
        (MARKET + "array real general\n2 2\n1\n2\n3\n4", [[1, 3], [2, 4]]),
        (MARKET + "array integer symmetric\n2 2\n1\n2\n3", [[1, 2], [2, 3]]),
        (MARKET + "array real skew-symmetric\n2 2\n5", [[0, -5], [5, 0]]),
    ],
)
def test_a_formats_own_header_is_taken_in(tmp_path, text, rows):
    assert folder(tmp_path, B=text).matrix("B") == exact_matrix(rows, "B")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (OCTAVE + "matrix" + SIZE + "1 2\n3", "cut off"),
        (OCTAVE + "matrix\n# rows: 9999\n# columns: 9999\n", "limit of 2500"),
        (OCTAVE + "complex matrix" + SIZE + "(1,1) 2\n3 4", "complex"),
        (OCTAVE + "matrix\n# ndims: 3\n 1 1 2\n1\n2", "two dimensions"),
        (OCTAVE + "range\n0 1 0.1", "range"),
        (OCTAVE + "scalar struct\n# length: 2\n" + OCTAVE + "scalar\n1\n", "missing"),
        (OCTAVE + "string\n# elements: 1\n# length: 99\n" + OCTAVE + "scalar\n1\n", "ends early"),
        ((OCTAVE + "scalar\n1\n") * 2, "several"),
        (MARKET + "coordinate complex general\n1 1 1\n1 1 1 1", "complex"),
        (MARKET + "coordinate real banded\n1 1 1\n1 1 1", "header"),
        (MARKET + "coordinate real general\n2 2 2\n1 1 1", "cut off"),
        (MARKET + "coordinate real general\n2 2 1\n0 1 1", "outside"),
        (MARKET + "coordinate real symmetric\n2 2 2\n2 1 1\n1 2 1", "twice"),
        (MARKET + "coordinate real skew-symmetric\n2 2 1\n1 1 1", "skew"),
        (MARKET + "array real symmetric\n2 1\n1\n1", "declared symmetric"),
        (MARKET + "coordinate real general\n9999 9999 0", "limit of 2500"),
        ("i,j,x\n1,1,-1\n2,2,-2\n3,3,-3", "sparse entries"),
        (",row,col,data\n0,0,0,-1.5\n1,1,1,-2.5", "sparse entries"),
        ("# sparse\n1 1 -1\n2 2 -2\n3 3 -3", "sparse entries"),
        ("u\n1 0\n2 1", "ambiguous"),
        ("u,index\n0.5,0\n1.5,1", "put labels first"),
        ("   u\n0  0\n1  1", "ambiguous"),
        ("0,0.0\n1,1.0", "ambiguous"),
        ("0\n0\n1", "ambiguous"),
        ("     [,1]\n[1,]    0\n[2,]    1", "brackets"),
    ],
)
def test_what_has_no_single_reading_is_refused(tmp_path, text, message):
    with pytest.raises(BadInput, match=message):
        folder(tmp_path, A="0 1\n0 0", B=text).matrix("B")


@pytest.mark.parametrize(
    ("A", "B"),
    [
        ('"V1" "V2"\n"1" 0 1\n"2" 0 0', '"V1"\n"1" 0\n"2" 1'),
        ("x1 x2\n1 0 1\n2 0 0", "V1\n1 0\n2 1"),
        ('"1" 0 1\n"2" 0 0', '"3" 0\n"7" 1'),
        ('"X","V1","V2"\n1,0,1\n2,0,0', '"";"u"\n"4";0\n"2";1'),
        ("0,1\n0.0,1.0\n0.0,0.0", "0\n0.0\n1.0"),
        ("0,1\n0,1\n0,0", "0\n0\n1"),
        ("0,0.0,1.0\n1,0.0,0.0", "0,0\n1,1"),
        ("     0    1\n0  0.0  1.0\n1  0.0  0.0", "   0\n0  0\n1  1"),
        ("index,0,1\n0,0,1\n1,0,0", ",Unnamed: 0,u\n0,0,0.0\n1,1,1.0"),
        (",x1,x2\n0,0,1\n1,0,0", ",u\n0,0\n1,1"),
        ("A\n0 1\n0 0", "0\n1.0"),
    ],
)
def test_the_labels_of_r_and_pandas_are_no_entries(tmp_path, A, B):
    file = folder(tmp_path, A=A, B=B, Q="0,1\n1,0\n0,2")
    assert file.matrix("A") == exact_matrix([[0, 1], [0, 0]], "A")
    assert file.matrix("B", 2) == exact_matrix([[0], [1]], "B")


def test_octaves_objects_cells_and_functions_keep_to_themselves(tmp_path):
    def cell(name, value):
        head = f"# name: {name}\n# type: cell\n# rows: 1\n# columns: 1\n"
        return head + writers.octave_text("<cell-element>", value)

    def system(tsam):
        head = "# name: sys\n# type: class\n# classname: ss\n# length: 3\n"
        return head + cell("a", -1) + cell("b", 1) + cell("lti", {"tsam": tsam})

    function = "# name: f\n# type: function handle\n@<anonymous>\n@(x) R * x\n# length: 1\n"
    rest = (
        cell("c", {"Q": 5}) + function + writers.octave_text("R", 9) + writers.octave_text("Q", 3)
    )
    (path := tmp_path / "octave-workspace").write_text(system(0) + rest)
    assert 1 in verify.riccati(path).values["X"][0, 0]
    path.write_text(system(0.1) + rest)
    with pytest.raises(BadInput, match=r"sys\.lti\.tsam means discrete"):
        verify.riccati(path)


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    sheets = {
        "A": [["State matrix, per second"], [], [None, 0.1, "1/3"], [None, -2, 1e-20]],
        "B": [[None, 0], [0, 5], [1, 6]],
        "Q": [[1, "=A1"], [0, "=A1"]],
        "R": [[1, None, 2]],
        "S": [[1]] * 2700,
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path := tmp_path / "p.xlsx")
    file = read_matrices(path)
    assert file.matrix("A") == exact_matrix([["0.1", "1/3"], [-2, "1e-20"]], "A")
    assert file.vector("B") == [5, 6]
    refusals = {"Q": "sheet Q, row 1 has a formula", "R": "entry 2 is missing", "S": "limit"}
    for name, message in refusals.items():
        with pytest.raises(BadInput, match=message):
            file.matrix(name)
    path.write_bytes(path.read_bytes().replace(b"xl/_rels", b"xl/_lost"))
    with pytest.raises(BadInput, match="damaged"):
        read_matrices(path)


def test_gzipped_files(tmp_path):
    scipy.io.mmwrite(stream := io.BytesIO(), scipy.sparse.coo_array(np.eye(2) / 10))
    (tmp_path / "A.mtx.gz").write_bytes(packed := gzip.compress(stream.getvalue()))
    assert read_matrices(tmp_path).matrix("A") * 10 == exact_matrix(np.eye(2), "I")
    (tmp_path / "A.mtx.gz").write_bytes(packed[:-9])
    with pytest.raises(BadInput, match="cut off"):
        read_matrices(tmp_path).matrix("A")
    (tmp_path / "p.json.gz").write_bytes(gzip.compress(bytes(2**20)) * 200)
    with pytest.raises(BadInput, match="limit of 128 MiB"):
        read_matrices(tmp_path / "p.json.gz")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"A": 1 // one\n}', "no comments"),
        ('# plant\n{"A": 1}', "no comments"),
        ('{"A": [1, 2,\n]}', "trailing comma"),
        ('{"A": 1,}', "trailing comma"),
        ("{'A': 1}", "double quotes"),
        ('{"A": [1; 2]}', "semicolons"),
    ],
)
def test_a_slip_in_json_is_named(tmp_path, text, cause):
    (tmp_path / "p.json").write_text(text)
    with pytest.raises(BadInput, match=cause):
        read_matrices(tmp_path / "p.json")


WIDE, TALL = (3000, 3000), (3000, 2000)


@pytest.mark.parametrize(
    ("name", "start", "delimiter", "shape"),
    [
        ("p.toml", "A = [", "],[", WIDE),
        ("p.toml", "G = [", "],[", WIDE),
        ("p.json", '{"A": [', "],[", TALL),
        ("A.csv", "", "\n", WIDE),
        ("A.csv", "", "\n", TALL),
        ("p.mat", "# name: A\n# type: matrix\n# rows: 3000\n# columns: 3000\n", "\n", WIDE),
    ],
)
def test_a_huge_text_is_refused_before_it_is_read(tmp_path, name, start, delimiter, shape):
    body = delimiter.join([",".join("1" * shape[1])] * shape[0])
    (tmp_path / name).write_text(start + ("[" + body + "]]" if "[" in start else body))
    source = tmp_path if name == "A.csv" else tmp_path / name
    assert peak_of_refusal(source) < len(body)


@pytest.mark.parametrize("write", [writers.as_npz, writers.as_mat, writers.as_mat4])
def test_a_huge_array_is_refused_before_it_is_read(tmp_path, write):
    assert peak_of_refusal(write(tmp_path, {"A": np.ones(WIDE, "u1")})) < 3000**2 / 2


def peak_of_refusal(source):
    tracemalloc.start()
    try:
        with pytest.raises(BadInput, match="limit of 2500"):
            read_matrices(source).matrix("A")
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "text",
    [
        "w,x\n1,0\n2.5,3",
        "# w x\n1 0\n2.5 3",
        "Initial temperature\n0 1\n3 2.5",
        "Rod 7, x measured from the left\nx,w\nm,K\n0,1\n3,2.5",
        "x,w\nm,1\n0,1\n3,2.5",
        "T [K];Position (m);note\n1;0;left end\n2,5;3;",
        'sensor,x_m,w\n"left, cold",0,1\nright,3,2.5',
        '"w" "x"\n"1" 1 0\n"2" 2.5 3',
        ",w,x\n0,1.0,0.0\n1,2.5,3.0",
        "0,1\n0.0,1.0\n3.0,2.5",
        writers.octave_text("w", [1, 2.5]) + writers.octave_text("x", [0, 3]),
    ],
)
def test_a_profile_is_read_by_its_header(tmp_path, text):
    (tmp_path / "p.csv").write_text(text)
    assert read_profile(tmp_path / "p.csv")[0] == exact_matrix([[0, 1], [3, "2.5"]], "w")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x\n0\n1\n3.1416", "none for the values"),
        ('"","x"\n"1",0\n"2",3', "none for the values"),
        ("t,w\n0,1\n3,2", "times"),
        ("x,u,T\n0,1,2\n3,2,1", "ambiguous"),
        ("x,w\n0,1\n3,2,5", "ragged"),
        ("x,w\nleft,1\n3,2", "not a finite number"),
        ("x,w\n#DIV/0!,1\n3,2", "not a finite number"),
        ("w\nNaN\n3\n2", "not a finite number"),
        ("0\n1.0\n2.5", "ambiguous"),
    ],
)
def test_what_is_no_profile_is_refused(tmp_path, text, message):
    (tmp_path / "p.csv").write_text(text)
    with pytest.raises(BadInput, match=message):
        read_profile(tmp_path / "p.csv")
