"""Named values written in each format, as the programs that our users run would write them."""

import gzip
import json

import h5py
import numpy as np
import openpyxl
import scipy.io
import scipy.sparse


def as_json(folder, content):
    (folder / "p.json").write_text(json.dumps(content, default=np.ndarray.tolist))
    return folder / "p.json"


def as_toml(folder, content):
    def inline(value):
        if isinstance(value, dict):
            return "{" + ", ".join(f"{key} = {inline(item)}" for key, item in value.items()) + "}"
        return json.dumps(value, default=np.ndarray.tolist)

    (folder / "p.toml").write_text("".join(f"{k} = {inline(v)}\n" for k, v in content.items()))
    return folder / "p.toml"


def as_mat(folder, content, **options):
    scipy.io.savemat(folder / "p.mat", content, **options)
    return folder / "p.mat"


def as_mat4(folder, content):
    return as_mat(folder, flattened(content), format="4")


def as_mat73(folder, content):
    def write(group, name, value):
        if isinstance(value, dict):
            node, kind = group.create_group(name), "struct"
            for key, item in value.items():
                write(node, key, item)
        elif isinstance(value, str):
            codes = np.array([[ord(letter)] for letter in value], "u2")
            node, kind = group.create_dataset(name, data=codes), "char"
        else:
            node, kind = group.create_dataset(name, data=np.atleast_2d(value).T * 1.0), "double"
        node.attrs["MATLAB_class"] = np.bytes_(kind)

    with h5py.File(folder / "p.mat", "w", userblock_size=512) as file:
        for name, value in content.items():
            write(file, name, value)
    with (folder / "p.mat").open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    return folder / "p.mat"


def as_npz(folder, content):
    np.savez(folder / "p.npz", **flattened(content))
    return folder / "p.npz"


def octave_text(name, value):
    if isinstance(value, dict):
        kind = f"scalar struct\n# ndims: 2\n 1 1\n# length: {len(value)}\n"
        kind += "".join(octave_text(*item) for item in value.items())
    elif isinstance(value, str):
        kind = f"sq_string\n# elements: 1\n# length: {len(value)}\n{value}\n"
    elif np.ndim(value) == 0:
        kind = f"{'bool' if isinstance(value, bool) else 'scalar'}\n{value * 1}\n"
    else:
        rows = np.atleast_2d(value)
        kind = "matrix\n# rows: {}\n# columns: {}\n".format(*rows.shape) + table(rows, " ")
    return f"# name: {name}\n# type: {kind}\n\n"


def as_octave(folder, content):
    text = "# Created by Octave 8.4.0\n" + "".join(octave_text(*item) for item in content.items())
    (folder / "p.mat").write_bytes(gzip.compress(text.encode()))
    return folder / "p.mat"


def as_workbook(folder, content):
    book = openpyxl.Workbook()
    for name, value in flattened(content).items():
        sheet = book.create_sheet(name)
        for row in np.atleast_2d(value).tolist():
            sheet.append(row)
    book.save(folder / "p.xlsx")
    return folder / "p.xlsx"


def as_tables(folder, content):
    for name, value in flattened(content).items():
        (folder / f"{name}.txt").write_text(table(np.atleast_2d(value), " "))
    return folder


def as_market(folder, content):
    for name, value in flattened(content).items():
        if isinstance(value, str | bool):
            as_tables(folder, {name: value})
        else:
            matrix = scipy.sparse.coo_array(np.atleast_2d(value) * 1.0)
            scipy.io.mmwrite(folder / f"{name}.mtx", matrix)
    return folder


def table(rows, delimiter):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows.tolist())


def flattened(content):
    """For the formats that have no structs."""
    flat = {}
    for name, value in content.items():
        flat |= flattened(value) if isinstance(value, dict) else {name: value}
    return flat
