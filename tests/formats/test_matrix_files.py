import io
import random
import struct
import zipfile
import zlib
from pathlib import Path

import h5py
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from verify import BadInput
from verify.formats.arrays import exact_matrix
from verify.formats.matlab import version73 as matlab73
from verify.formats.matrix_files import read_matrices

A = np.array([[1.5, 2, 0], [0, -4, 0.1]])
EXACT = exact_matrix(A, "A")


@pytest.fixture
def read(tmp_path):
    def call(name, content):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_matrices(tmp_path / name)

    return call


def saved(save, *arguments, **options):
    save(stream := io.BytesIO(), *arguments, **options)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("p.json", '\ufeff{"plant": {"a": [[0.1, "1/3"]]}, "values": {"A": [[{"lower": "0"}]]}}'),
        ("p.txt", '{"A": [1e-1, "1/3"], "note": "text"}'),
        ("p.TOML", '[plant]\r\na = [[0.1_0, "1/3"]]\r\n'),
    ],
)
def test_decimals_in_json_and_toml_are_exact(read, name, text):
    assert read(name, text).matrix("A") == exact_matrix(["1/10", "1/3"], "A")


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("p.json", '{"one": {"A": 1}, "two": {"A": 2}}', "one.A, two.A"),
        ("p.json", '{"B": 1}', "lacks the matrix A; it holds B"),
        ("p.json", '{"A": [[1, NaN]]}', "p.json: A, row 1, column 2"),
        ("p.json", '{"A": 1e999999999}', "exponent"),
        ("p.json", "[1]", "named matrices"),
        ("p.json", "", "empty"),
        ("p.toml", "A = inf", "not a finite"),
        ("p.toml", "A = 2020-01-01", "real number"),
        ("p.toml", "A = [1,", "not TOML"),
        ("p.toml", "A = " + "[" * 40 + "]" * 40, "nested"),
        ("p.toml", "A = " + "[" * 10**5, "nested"),
        ("p.toml", "a." * 10**5 + "A = 1", "nested"),
        ("A.csv", "1,2", "folder"),
        ("p.mat", "# Created by Octave\n", "-v7"),
        ("p.npz", "no archive", "damaged"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_files_name_the_cause(read, name, text, message):
    with pytest.raises(BadInput, match=message):
        read(name, text).matrix("A")


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
def test_npz(read, save):
    file = read("p.npz", saved(save, A=A, F=np.asfortranarray(A), r=2, junk=np.array([{}])))
    assert file.matrix("A") == file.matrix("F") == EXACT and file.vector("R") == [2]
    with pytest.raises(BadInput, match="pickled"):
        file.matrix("junk")


@pytest.mark.parametrize(("shape", "kind"), [((10**5, 10**5), "<f8"), ((2000, 2000), "<U9999")])
def test_an_npz_is_judged_by_its_header(read, shape, kind):
    header = {"shape": shape, "fortran_order": False, "descr": kind}
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("A.npy", saved(np.lib.format.write_array_header_1_0, header))
    with pytest.raises(BadInput, match="limit"):
        read("p.npz", stream.getvalue()).matrix("A")


@pytest.mark.parametrize("options", [{}, {"do_compression": True}, {"format": "4"}])
def test_mat_dense_sparse_and_complex(read, options):
    content = {"A": A, "S": scipy.sparse.csc_matrix(A), "Z": A + 1j * (A < 0), "note": "text"}
    file = read("p.mat", saved(scipy.io.savemat, content, **options))
    assert file.matrix("A") == file.matrix("S") == EXACT
    with pytest.raises(BadInput, match="row 2, column 2 is complex"):
        file.matrix("Z")


@pytest.mark.parametrize("compressed", [False, True])
def test_mat_structs(read, compressed):
    content = {"s": {"inner": {"a": A}, "E": np.zeros((0, 0)), "c": np.array([1, "x"], object)}}
    file = read("p.mat", saved(scipy.io.savemat, content, do_compression=compressed))
    assert file.matrix("A") == EXACT and not file.named("S") and file.find("E") is None
    with pytest.raises(BadInput, match="cell array"):
        file.matrix("C")


def element(kind, data):
    return struct.pack("<II", kind, len(data)) + data + bytes(0 if kind == 15 else -len(data) % 8)


def array(kind, shape, name, *parts):
    sizes = element(5, struct.pack("<2i", *shape)) if shape else b""
    return element(
        14, element(6, struct.pack("<II", kind, 0)) + sizes + element(1, name) + b"".join(parts)
    )


def mat(*variables):
    return b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\1IM" + b"".join(variables)


def test_doubles_stored_as_bytes_do_not_wrap_round(read):
    B = read("p.mat", mat(array(6, (2, 1), b"B", element(2, bytes([16, 1]))))).matrix("B")
    assert (B * B.transpose())[0, 0] == 256


def test_an_ss_object_gets_the_way_out(read):
    content = mat(array(17, None, b"sys", element(1, b"MCOS"), element(1, b"ss")))
    with pytest.raises(BadInput, match=r"sys is a MATLAB ss object.*ssdata"):
        read("p.mat", content).matrix("A")


def announcing_gigabytes(variable):
    return element(15, zlib.compress(struct.pack("<II", 14, 2**32 - 8) + variable[8:]))


def nested(depth):
    inner = nested(depth - 1) if depth else array(6, (0, 0), b"")
    return array(2, (1, 1), b"s", element(5, struct.pack("<i", 2)), element(1, b"s\0"), inner)


def sparse(rows, starts, shape=(2, 1)):
    indices = (element(5, np.array(values, "<i4").tobytes()) for values in (rows, starts))
    return array(5, shape, b"A", *indices, element(2, bytes([1] * len(rows))))


@pytest.mark.parametrize(
    ("variable", "message"),
    [
        (array(6, (10**9, 10**9), b"A"), "limit of 2500"),
        (sparse([0], [0, 1], (10**9, 1)), "limit of 2500"),
        (announcing_gigabytes(array(6, (1, 1), b"A")), "limit of 256 MiB"),
        (announcing_gigabytes(nested(0)), "limit of 256 MiB"),
        (nested(40), "nested"),
        (sparse([2], [0, 1]), "outside the matrix"),
        (sparse([1, 1], [0, 2]), "twice"),
        (sparse([1], [1, 0]), "out of order"),
        (array(6, (1, 2), b"A", element(2, b"\1")), "not as many entries"),
        (array(6, (1, 1), b"A", element(2, b"\1")) * 2, "ambiguous"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_mat_limits_and_damage(read, variable, message):
    with pytest.raises(BadInput, match=message):
        read("p.mat", mat(variable)).matrix("A")


@pytest.mark.parametrize("name", ["testmatrix", "testsparse", "teststruct", "testmulti"])
def test_files_that_matlab_wrote_agree_with_scipy(name):
    files = sorted((Path(scipy.io.matlab.__file__).parent / "tests/data").glob(f"{name}_*.mat"))
    if not files:
        pytest.skip("this scipy comes without its test data")
    for path in files:
        content = scipy.io.loadmat(path, simplify_cells=True)
        key = {"teststruct": "doublefield", "testmulti": "a"}.get(name, name)
        expected = content.get("teststruct", content)[key]
        assert read_matrices(path).matrix(key) == exact_matrix(expected, key)


@pytest.mark.parametrize("kind", ["npz", "mat"])
def test_a_damaged_archive_is_never_misread(read, kind):
    content = saved(np.savez_compressed, A=A)
    if kind == "mat":
        content = saved(scipy.io.savemat, {"s": {"A": A}}, do_compression=True)
    draw, refused = random.Random(0), 0
    for _ in range(150):
        damaged = bytearray(content)
        damaged[draw.randrange(len(content))] ^= 1 << draw.randrange(8)
        try:
            assert read(f"p.{kind}", bytes(damaged)).matrix("A") == EXACT
        except BadInput:
            refused += 1
    assert refused > 30


@pytest.fixture(scope="module")
def version73(tmp_path_factory):
    path = tmp_path_factory.mktemp("v73") / "p.mat"
    with h5py.File(path.with_name("other.h5"), "w") as other:
        other["A"] = A
    with h5py.File(path, "w", userblock_size=512) as file:

        def labelled(node, kind="double", **attributes):
            node.attrs.update(MATLAB_class=np.bytes_(kind), **attributes)
            return node

        labelled(labelled(file.create_group("plant"), "struct").create_dataset("A", data=A.T))
        labelled(file.create_dataset("column", data=[[1.0, 2.0]], compression="gzip"))
        columns = scipy.sparse.csc_matrix(A)
        group = labelled(file.create_group("sparse"), MATLAB_sparse=2)
        group.update(data=columns.data, ir=columns.indices, jc=columns.indptr)
        labelled(file.create_group("zero"), MATLAB_sparse=1)["jc"] = [0, 0]
        labelled(file.create_group("tall"), MATLAB_sparse=10**9)["jc"] = [0, 0]
        labelled(file.create_dataset("E", data=[0, 0]), MATLAB_empty=1)
        labelled(file.create_dataset("sys", data=[[1]]), "ss")
        labelled(
            file.create_dataset("Z", data=np.array([[(1, 2)]], [("real", "f8"), ("imag", "f8")]))
        )
        labelled(file.create_dataset("huge", (10**5, 10**5), "f8", compression="gzip"))
        file.create_dataset("raw", (1, 1), "f8", external=[(path.with_name("other.h5"), 0, 8)])
        file["link"] = h5py.ExternalLink(path.with_name("other.h5"), "A")
    with path.open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    return read_matrices(path)


def test_version73_is_read_as_saved(version73):
    assert version73.matrix("A") == version73.matrix("sparse") == EXACT
    assert version73.matrix("column") == exact_matrix([[1], [2]], "column")
    assert version73.vector("zero") == [0] and version73.find("E") is None


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("sys", "ssdata"),
        ("Z", "complex"),
        ("huge", "limit of 2500"),
        ("tall", "limit of 2500"),
        ("link", "not followed"),
        ("raw", "not followed"),
    ],
)
def test_version73_refusals(version73, name, message):
    with pytest.raises(BadInput, match=message):
        version73.matrix(name)


def test_version73_cut_off_plain_or_without_h5py(version73, read, monkeypatch):
    path = Path(version73.origin)
    with pytest.raises(BadInput, match="damaged"):
        read("cut.mat", path.read_bytes()[:2000])
    with pytest.raises(BadInput, match="by rows or by columns"):
        read_matrices(path.with_name("other.h5"))
    monkeypatch.setattr(matlab73, "find_spec", lambda _: None)
    with pytest.raises(BadInput, match=r"pip install h5py \(the extra mat73\)"):
        read_matrices(path)
