import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from verify import BadInput
from verify.formats.arrays import exact_matrix
from verify.formats.matrix_files import read_matrices
from verify.formats.text.table import MatrixText

CLEAN = "0.5,-2\n1250,0.001\n"
EXPECTED = exact_matrix([["0.5", -2], [1250, "0.001"]], "M")


def parsed(text):
    return exact_matrix(MatrixText(text, "M").table(lambda: None), "M")


def folder(path, **texts):
    for name, text in texts.items():
        (path / f"{name}.csv").write_text(text)
    return read_matrices(path)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "0.5,-2\r\n\r\n,\r\n1250,0.001\r\n\x1a",
        "0.5,-2,\r1250,0.001,\r",
        "  5.0D-01  \u22122\n 1.25d3\t1/1000",
        "0,5;-2\n1250;1,0E-03",
        "sep=;\n0,5;-2;\n1250;0,001;",
        "0.5;-2\n1250;.001",
        "0,5\t-2\n1250\t0,001",
        "0,5 -2\n1250 0,001",
        '"0,5","-2"\n"1250","0,001"',
        "Matrix A (2 x 2); exported, today\n\nx1,x2\n" + CLEAN,
        "2x2 state matrix\n" + CLEAN,
        "Table 1\n-----\n0.5 -2\n1250 0.001",
        "# 2 2\n% 1 1\n0.5 -2 # first\n1250 0.001",
        ",0,1\n0,0.5,-2\n1,1250,0.001",
        '"","V1","V2"\n"1",0.5,-2\n"2",1250,0.001',
        "state,x1,x2\nx1,0.5,-2\nx2,1250,0.001",
        ",0.5,-2\n,1250,0.001",
        "A = [0.5 -2; 1250, 1e-3];",
        "[[0.5, -2],\n [1250 0.001]]",
        "0.5 -2;\n1250 0.001;",
    ],
)
def test_every_form_gives_the_clean_matrix(text):
    assert parsed(text) == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings_and_lower_case_names(tmp_path, encoding):
    (tmp_path / "a.CSV.txt").write_bytes(f"Matrice d'état\n{CLEAN}".encode(encoding))
    assert read_matrices(tmp_path).matrix("A") == EXPECTED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,234", "line 1: '1,234' is ambiguous"),
        ("0,5\n1,5", "ambiguous"),
        ("1,234.5\n2,345.5", "ambiguous"),
        ("1,234\t5\n6\t7", "decimal or thousands"),
        ('"1,234",5\n6,7', "decimal or thousands"),
        ("1.234;5\n6;7", "decimal or thousands"),
        ("1.234,5;5\n6;7", "ambiguous"),
        ("1,000,2\n3,000,4", "ambiguous"),
        ("1\u00a0234 5\n6\u00a0000 7", "thousands separator"),
        ("1,,2\n3,4,5", "line 1, entry 2 is missing"),
        ("\t2\n3\t4", "missing"),
        ("u,v\n1.5,\n2.5,", "'v' has no entries"),
        ("title\n1 2\n3", "ragged: the row on line 3"),
        ("nan nan\n1 2", "'nan' is not a finite number"),
        ("#DIV/0!\n1", "not a finite number"),
        ("x,2\n3,4.5", "'x' is not"),
        ("about 0.5,1,2\n3,4,5", "'about' is not"),
        ("about 0.5\n1.5", "is not a finite"),
        ("1.0e+03 *\n1 2\n3 4", "'\\*' is not"),
        ("5%\n6%", "is not a finite"),
        ("1+2j 0\n0 1", "complex"),
        ("1e999999999", "exponent"),
        ("[1 2; 3 4]'", "brackets"),
        ("only words", "no rows"),
        ("0\n" * 2501, "limit of 2500"),
        ("0 " * 2501, "limit of 2500"),
    ],
)
def test_what_could_be_misread_is_refused(text, message):
    with pytest.raises(BadInput, match=message):
        parsed(text)


def test_the_other_files_settle_what_a_lone_comma_means(tmp_path):
    file = folder(tmp_path, A="0,1\n0,0", B="0,5\n1,5")
    assert file.matrix("B") == exact_matrix([[0, 5], [1, 5]], "B") and not any(
        "commas" in note for note in file.notes([])
    )
    file = folder(tmp_path, A="0;1\n0;0")
    assert file.matrix("B", 2) == exact_matrix([["0.5"], ["1.5"]], "B")
    assert "decimal commas" in file.notes([])[0]
    for others in ({"A": "0 1\n0 0"}, {"A": "0;1\n0;0", "Q": "0.5 0\n0 1"}):
        with pytest.raises(BadInput, match="ambiguous"):
            folder(tmp_path, **others).matrix("B")


def test_a_square_matrix_on_one_line_is_a_scalar(tmp_path):
    file = folder(tmp_path, A="-1,5", B="0,5")
    assert file.vector("A")[0] * 2 == -3 and file.vector("B")[0] * 2 == 1
    with pytest.raises(BadInput, match="ambiguous"):
        folder(tmp_path, A="1,234", B="1").matrix("A")


def test_a_spreadsheet_named_like_a_matrix_is_not_passed_over(tmp_path):
    (tmp_path / "R.xlsx").write_bytes(b"PK")
    with pytest.raises(BadInput, match=r"R\.xlsx"):
        read_matrices(tmp_path).matrix("R")


@settings(max_examples=300)
@given(st.text('019.,;-eD/ \t\n\r"[]=A#%\0', max_size=16))
@example('"",""\n"')
def test_any_text_gives_a_matrix_or_a_clear_error(text):
    try:
        assert parsed(text).nrows() >= 1
    except BadInput as error:
        assert str(error).startswith("M")
