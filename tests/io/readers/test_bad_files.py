"""Files that are not what they should be, or too large, are refused by name and never crash a reader."""

import gzip
import io
import json
import pickle
import subprocess
import sys
import tarfile
import tracemalloc
import zipfile
from pathlib import Path

import numpy as np
import pyarrow
import pytest
from pyarrow import feather, parquet

from ecdbench import InputError, read_dataset
from ecdbench.io.readers import limits
from tests.io.readers.test_graph_files import GEXF, GML, GRAPHML, MATRIX, PAJEK, workbook
from tests.support.command import ecdbench

EDGES = b"source,target\n" + b"".join(b"%d,%d\n" % (n, n * n) for n in range(2, 200))


def saved(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def zip_of(**members):
    def write(file):
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in members.items():
                archive.writestr(name, data)

    return saved(write)


TABLE = pyarrow.table({"from": ["a", "b"], "to": ["b", "c"]})
PACKED = {
    "gzip": gzip.compress(EDGES, mtime=0),
    "zip": zip_of(edges=EDGES),
    "Parquet": saved(lambda file: parquet.write_table(TABLE, file)),
    "Feather": saved(lambda file: feather.write_feather(TABLE, file)),
    "xlsx": workbook(Edges=[["from", "to"], [1, 2]]),
}
TEXTS = {
    "CSV": '# Directed\n"","from","to"\n"1",a,"b c"\n"2",b,a\n"3",c,a\n',
    "matrix": ",a,b,c\na,0,1,0\nb,0,0,2\nc,0,0,0\n",
    "GML": GML,
    "GraphML": GRAPHML.format(encoding="UTF-8"),
    "GEXF": GEXF,
    "Pajek": PAJEK,
    "Matrix Market": MATRIX + "3 3 2\n1 2 0.5\n3 1 1e1\n",
}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file is empty"),
        (gzip.compress(b""), "the file is empty"),
        (b"\xef\xbb\xbf\n  \n# nothing\n", "empty but for comments"),
        (np.random.default_rng(0).bytes(4096), "binary data"),
        (bytes(4096), "binary data"),
        (pickle.dumps([(1, 2)]), "a Python pickle"),
        (b"<!DOCTYPE html><html>Not found</html>", "a web page"),
        (json.dumps({"nodes": [], "links": []}), "JSON"),
        ("digraph G { a -> b }", "Graphviz"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "an old or encrypted Excel file"),
        ("1,2\n".encode("utf-16")[:-1], "UTF-16 text is truncated"),
        (zip_of(edges=EDGES, nodes=b"1"), "holds 'edges', 'nodes'; unpack it"),
        (saved(lambda file: tarfile.open(fileobj=file, mode="w").addfile(tarfile.TarInfo("a"))), "tar"),  # noqa: SIM115
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_other_things(read, content, message):
    with pytest.raises(InputError, match=f"edges: .*{message}"):
        read(content)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="absent: no such file"):
        read_dataset(tmp_path / "absent")
    with pytest.raises(InputError, match="it is a folder"):
        read_dataset(tmp_path)


@pytest.mark.parametrize("form", PACKED)
def test_a_packed_file_that_is_cut_short(read, form):
    for share in (0.3, 0.6, 0.99):
        with pytest.raises(InputError, match=r"edges: .*(truncated|damaged)"):
            read(PACKED[form][: int(share * len(PACKED[form]))])


@pytest.mark.parametrize("form", PACKED)
def test_damage_gives_a_graph_or_a_message(read, form):
    whole = PACKED[form]
    rng, refusals = np.random.default_rng(0), 0
    for _ in range(60):
        start = rng.integers(len(whole))
        damaged = (
            whole[:start] + bytes(rng.choice(list(b'\0\xff\n ",9-[<*'), 1).tolist()) + whole[start + 1 :]
        )
        try:
            read(damaged if rng.random() < 0.7 else whole[:start])
        except InputError as fault:
            refusals += 1
            assert "edges" in str(fault)
    assert refusals


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
def test_damage_to_any_format_that_we_parse_stays_within_a_cap_on_memory_and_time():
    command = [sys.executable, "-m", "tests.io.readers.fuzzing", "500", "0"]
    done = subprocess.run(command, cwd=Path(__file__).parents[3], capture_output=True, text=True, check=True)
    counts = json.loads(done.stdout)
    assert counts["failed"] == 0 and min(counts["read"], counts["refused"]) > 50, done.stderr


@pytest.mark.parametrize(
    "content",
    [
        "graph [ " + "".join(f"node [ id {n} key{n} 1 ]" for n in range(3000)) + "]",
        "".join(f'{{"key{n}": 1}}\n' for n in range(3000)),
        "".join(f"{n} {n + 1}\n" for n in range(900)) + "900" + " 1" * 20_000,
    ],
    ids=["GML", "JSON Lines", "adjacency list"],
)
def test_rows_that_would_leave_nearly_all_cells_empty(read, content):
    with pytest.raises(InputError, match="form no table"):
        read(content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            lambda: "*Vertices 2000000000\n*Edges\n1 2\n",
            "line 1: 2,000,000,000 nodes are more than the limit",
        ),
        (lambda: MATRIX + "2000000000 2000000000 1\n1 2 1\n", "line 3: 2,000,000,000 nodes"),
        (lambda: MATRIX + "9 9 9000000000\n1 2 1\n", "line 3: 9,000,000,000 edges"),
        (lambda: gzip.compress(b"graph [ " + b" " * 2**22) * 2000, "unpacks to more than 200 times"),
        (lambda: zip_of(edges=b"1,2\n" * (2**23 + 9)), "unpacks to more than 200 times"),
        (lambda: b"1,2\n" + b"3,4," * 2**22, "line 2: it is longer than the limit"),
    ],
)
def test_input_past_a_limit_takes_little_memory(read, content, message):
    content = content()
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            read(content)
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()


def test_the_limits_on_bytes_and_rows(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 1)
    for content in (PACKED["Parquet"], PACKED["Feather"], EDGES * 1000):
        with pytest.raises(InputError, match="rows are more than the limit"):
            read(content)
    monkeypatch.setattr(limits, "MAX_BYTES", len(EDGES) - 1)
    for content in (EDGES, PACKED["gzip"], PACKED["zip"]):
        with pytest.raises(InputError, match="larger than the limit"):
            read(content)


def test_the_command_gives_one_line_and_status_2(tmp_path):
    (tmp_path / "edges.csv").write_text("source,target\n1,2\n3,\n")
    done = ecdbench("detect", "edges.csv", cwd=tmp_path, status=2)
    assert done.stderr.splitlines()[-1] == "ecdbench: error: edges.csv, line 3: '3' has no target"


def test_a_text_file_imports_nothing_slow(tmp_path):
    (tmp_path / "small").write_bytes(EDGES)
    (tmp_path / "large").write_bytes(EDGES + b"a,1234567890123456789\n" * 60_000)
    code = """
import sys, ecdbench
for name in ("small", "large"):
    ecdbench.read_dataset(name)
    print(*sorted({"pyarrow", "pandas", "igraph", "networkx", "openpyxl", "numba"} & set(sys.modules)))
"""
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert done.stdout.splitlines() == ["", "pyarrow"]
