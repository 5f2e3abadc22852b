"""`answers.txt`: a line for each subject and case, with the revision that gives this answer."""

import json
import math
import subprocess
from pathlib import Path

FILE = Path(__file__).with_name("answers.txt")


def parsed(lines):
    """Tuples of subject, revision, case and answer."""
    rows = (line.split(" ", 3) for line in lines if line.strip())
    return [(subject, revision, case, json.loads(answer)) for subject, revision, case, answer in rows]


def recorded():
    return parsed(FILE.read_text().splitlines())


def ever_recorded():
    """Also those of every commit, so that an answer cannot be changed under its revision by hand."""
    try:
        log = subprocess.run(
            ["git", "log", "--patch", "--format=", "--no-color", "--no-ext-diff", "--", FILE.name],
            cwd=FILE.parent,
            capture_output=True,
            text=True,
        ).stdout
    except FileNotFoundError:
        log = ""
    return recorded() + parsed(line[1:] for line in log.splitlines() if line[:1] == "+" and line[:2] != "++")


def changed(subject, revision, answers, rows):
    """The cases that this very revision has answered otherwise."""
    return sorted(
        {
            case
            for *owner, case, answer in rows
            if owner == [subject, revision] and case in answers
            if not (len(answer) == len(answers[case]) and all(map(_agree, answer, answers[case])))
        }
    )


def _agree(first, second):
    if isinstance(first, str) or isinstance(second, str):
        return first == second
    return math.isclose(first, second, rel_tol=1e-6, abs_tol=1e-7)


def advice(subject, cases):
    kind, _, name = subject.partition("=")
    where = (
        f"{name.upper()} in ecdbench/core/referee/revisions.py"
        if kind == "referee"
        else "`revision: ClassVar[int]` in its class, which is 1 where it is not set"
    )
    return (
        f"{subject} answers otherwise on {', '.join(cases)}. If that is meant, raise {where}, and run "
        f"`python -m tests.golden {subject}`. Its stored runs are then made again. Only a case that no "
        "release has recorded may be given a new name in tests/golden/cases.py instead."
    )


def write(rows):
    """A blank line parts the subjects, so that changes to two of them merge."""
    blocks = {}
    for subject, revision, case, answer in sorted(rows, key=lambda row: (row[0], row[2])):
        rounded = [float(f"{each:.9g}") if isinstance(each, float) else each for each in answer]
        blocks[subject] = blocks.get(subject, "") + f"{subject} {revision} {case} {json.dumps(rounded)}\n"
    FILE.write_text("\n".join(blocks.values()))
