"""Damaged copies of a small file in each format, read under a cap on memory and time.

Run ``python -m tests.io.readers.fuzzing ROUNDS SEED`` for a long search. It prints what fails.
"""

import faulthandler
import io
import json
import logging
import random
import re
import resource
import signal
import sys
import tempfile
import traceback
import warnings
from pathlib import Path

import pandas
import psutil
import pyreadstat

from ecdbench import InputError, ReadOptions, read_dataset
from tests.io.readers import test_bad_files, test_checking, test_more_formats, test_two_mode

MEMORY, SECONDS = 2**30, 5
TOKENS = [
    *(bytes([mark]) for mark in b'\0\xff\n ",;:-[]{}<>*!#'),
    b"",
    b"NA",
    b"null",
    b"[]",
    b"{}",
    b"1e999",
]
NUMBERS = [b"0", b"-1", b"1", b"9", b"0.5", b"14000", b"199999", b"19000000", b"4294967296", b"9" * 5000]
OPTIONS = [{}, {}, {}, {"two_mode": True}, {"weighted": True}, {"ignore_case": True, "missing": "propagate"}]
INTERNALS = re.compile(r"Error|object has no|Traceback|NoneType|not subscriptable|unhashable")


def samples(folder):
    frame = pandas.DataFrame({"from": [1, 2, 3], "to": [2, 3, 1], "kind": list("abc")})
    pyreadstat.write_sav(frame, folder / "sav")
    frame.to_stata(stata := io.BytesIO(), version=118)
    found = [
        *test_bad_files.TEXTS.values(),
        *(case[0] for case in test_checking.CASES.values()),
        *test_two_mode.SHAPES.values(),
        *map(json.dumps, test_more_formats.NODE_LINK.values()),
        test_more_formats.GDF,
        test_more_formats.NPZ,
        test_more_formats.cells_of_a_mat_file(1, 1),
        test_more_formats.mat(A=test_more_formats.MATRIX),
        (folder / "sav").read_bytes(),
        stata.getvalue(),
        "dl n=2 nm=2\nlabels embedded\ndata:\na b\na 0 1\nb 0 0\na b\nb 1 0\na 0 0\n",
        "dl n=3 format=lowerhalf diagonal=absent\nlabels:\na b c\ndata:\n1\n0 1\n",
        "dl n=3 format=nodelist1b\ndata:\n2 2 3\n0\n1 1\n",
        '*Vertices 3 1\n1 "a"\n*Arcs :1 "kin"\n1: 1 2 3\n*Matrix\n0 1\n*Edgeslist\n1 2 3\n',
        "id,friends\na,\"['b', 'c']\"\nb,c(1:3)\nc,[]\n",
    ]
    return [it if isinstance(it, bytes) else it.encode() for it in found]


def damaged(data, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        start = rng.randrange(len(data) + 1)
        end, kind = min(start + rng.choice([1, 1, 4, 30]), len(data)), rng.random()
        if kind < 0.3 and (numbers := list(re.finditer(rb"\d+", data))):
            start, end = rng.choice(numbers[: rng.choice([3, 999])]).span()
            data = data[:start] + rng.choice(NUMBERS) + data[end:]
        elif kind < 0.55:
            data = data[:start] + rng.choice(TOKENS) + data[end:]
        elif kind < 0.8:
            data = data[:start] + bytes(rng.choices(b"\0\1\x7f\xff", k=end - start)) + data[end:]
        elif kind < 0.9:
            data = data[:start] + data[start:end] * rng.choice([2, 50, 2000]) + data[end:]
        else:
            data = data[:start]
    return data


def time_is_up(*_):
    raise KeyboardInterrupt  # No handler of the readers takes this for a fault of the file.


def main(rounds, seed):
    faulthandler.enable()
    logging.disable()
    warnings.simplefilter("error", RuntimeWarning)
    signal.signal(signal.SIGVTALRM, time_is_up)
    rng, counts = random.Random(seed), {"read": 0, "refused": 0, "failed": 0}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        originals, file, opinions = samples(folder), folder / "file", folder / "opinions"
        opinions.write_text(test_checking.opinions())
        resource.setrlimit(resource.RLIMIT_DATA, (psutil.Process().memory_info().data + MEMORY,) * 2)
        for _ in range(rounds):
            file.write_bytes(data := damaged(rng.choice(originals), rng))
            files, options = (
                rng.choice([(file, None), (file, None), (file, opinions), (file, file)]),
                rng.choice(OPTIONS),
            )
            signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS)
            try:
                read_dataset(*files, ReadOptions(**options))
                fault = None
            except BaseException as raised:
                fault = raised
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            is_clear = (
                isinstance(fault, InputError)
                and not INTERNALS.search(str(fault))
                and "memory" not in str(fault)
            )
            counts[outcome := "read" if fault is None else "refused" if is_clear else "failed"] += 1
            if outcome == "failed":
                where = traceback.extract_tb(fault.__traceback__)
                own = [f"{Path(it.filename).name}:{it.lineno}" for it in where if "ecdbench" in it.filename]
                print(f"{own[-1:]} {fault!r:.120} with {options} on {data[:150]!r}", file=sys.stderr)
    print(json.dumps(counts))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
