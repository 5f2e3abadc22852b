"""Tables that invite a misreading: each is read as it is meant, or stops with hints that lead there."""

import io
import json
import re
import shlex
from collections import Counter
from itertools import combinations

import numpy as np
import pandas
import pyreadstat
import pytest

from ecdbench import InputError
from ecdbench.cli.inspect import main as inspect
from ecdbench.cli.parser import Parser
from ecdbench.cli.reading_flags import add_reading_flags, reading_options
from tests.io.readers.test_ties import lines, warnings
from tests.support.reading import both_ways, edges_of, opinions_of

PEOPLE = range(1, 13)
SIDE = {n: -1 if n <= 6 else 1 for n in PEOPLE}


def friends(n, steps=(1, 2)):
    return [(n - 1) // 6 * 6 + (n - 1 + step) % 6 + 1 for step in steps]


EDGES = [(u, v) for u in PEOPLE for v in friends(u)] + [(1, 7)]
NAMED = [(f"u{u}", f"u{v}") for u, v in EDGES]
READS = [(n, outlet + 2 * (n > 6)) for n in PEOPLE for outlet in (1, 2) if (n + outlet) % 3]
SHARING = {(u, v) for (u, a), (v, b) in combinations(READS, 2) if a == b}
PLAIN = lines("source,target\n", EDGES)


def opinions(prefix="", header="id,opinion\n"):
    return lines(header, ((f"{prefix}{n}", SIDE[n]) for n in PEOPLE))


def matrix(edges, rows, columns, corner="from", cell=lambda u, v, tie: int(tie)):
    body = ([u, *(cell(u, v, (u, v) in edges) for v in columns)] for u in rows)
    return lines("", [[corner, *columns], *body])


def survey(header, row):
    return (lines(f"{header}\n", map(row, PEOPLE)),) * 2


def comments(header, row):
    """A post for each edge's target, and below it a reply by the edge's source."""
    rows = [
        it
        for at, (u, v) in enumerate(EDGES)
        for it in (row(2 * at + 1, None, v), row(2 * at + 2, 2 * at + 1, u))
    ]
    return lines(f"{header}\n", rows)


def stata(frame):
    frame.to_stata(file := io.BytesIO(), write_index=False)
    return file.getvalue()


ONE_WAY = [edge for edge in EDGES if edge[0] != 4 and edge[1] != 9]
ANSWERS = pandas.DataFrame({"id": PEOPLE, "opinion": SIDE.values()})
QUALTRICS = 'ResponseId,pid,Q1\nResponse ID,Your id,"Left,\nor right?"\n'
IMPORT_IDS = ",".join(f'"{{""ImportId"":""{key}""}}"' for key in ("_recordId", "pid", "QID1")) + "\n"
RESPONSES = lines("", ((f"R_{n}", n, SIDE[n]) for n in PEOPLE))
SCHOOLS = lines("source,target,school\n", [*((*e, "A") for e in EDGES), *((u, 13 - u, "B") for u in PEOPLE)])
PUPILS = lines("id,school,opinion\n", [(n, s, SIDE[n] * (-1) ** (s == "B")) for s in "AB" for n in PEOPLE])

# The edges, the opinions, the ties that are meant, and what the first message says, if it is to stop.
CASES = {
    "a count line": (lines(f"12 {len(EDGES)}\n", EDGES, " "), opinions(), EDGES, ""),
    "a count line above weights": (
        lines(f"12 12 {len(EDGES)}\n", ((*e, 0.5) for e in NAMED), " "),
        opinions("u"),
        EDGES,
        "",
    ),
    "a crosstab": (pandas.crosstab(*zip(*ONE_WAY, strict=True)).to_csv(), opinions(), ONE_WAY, ""),
    "a crosstab that is square by chance": (
        matrix(ONE_WAY, [n for n in PEOPLE if n != 4], [n for n in PEOPLE if n not in (9, 10)]),
        opinions(),
        [edge for edge in ONE_WAY if edge[1] != 10],
        "",
    ),
    "a crosstab with totals": (
        pandas.crosstab(*map(list, zip(*EDGES, strict=True)), margins=True).to_csv(),
        opinions(),
        EDGES,
        "",
    ),
    "all pairs with a code": (
        lines(
            "ego,alter,tie\n",
            ((u, v, 9 if (u, v) == (3, 9) else int((u, v) in EDGES)) for u in PEOPLE for v in PEOPLE),
        ),
        opinions(),
        EDGES,
        "'tie' is of 0 and 1, but for the far-off 9",
    ),
    "codes for no one": (
        *survey("school,id,opinion,nom1,nom2,nom3", lambda n: (3, n, SIDE[n], *friends(n), [88, -8][n % 2])),
        EDGES[:-1],
        "the targets -8 and 88 have no opinion",
    ),
    "a class between the ends": (
        lines("pupil,classroom,nominee\n", ((u, 1 + u // 7, v) for u, v in EDGES)),
        opinions(),
        EDGES,
        "hardly an end",
    ),
    "a constant without a header": (
        lines("", ((u, 11, v) for u, v in EDGES)),
        opinions(),
        EDGES,
        "hardly an end",
    ),
    "waves by letter": (
        *survey("id,opinion,friendA1,friendA2,friendB1,friendB2", lambda n: (n, SIDE[n], *friends(n) * 2)),
        EDGES[:-1],
        "several waves",
    ),
    "replies to tweets": (
        comments(
            "tweet_id,author_id,in_reply_to_status_id",
            lambda n, up, who: (10**17 + n, who, 10**17 + up if up else "NA"),
        ),
        opinions(),
        EDGES,
        "",
    ),
    "replies under unknown names": (
        comments("msg,who,on", lambda n, up, who: (f"m{n}", f"u{who}", f"m{up}" if up else "")),
        opinions("u"),
        EDGES,
        "",
    ),
    "authors, forums and counts": (
        lines("author,forum,posts\n", ((f"u{u}", f"f{v}", u) for u, v in READS)),
        opinions("u"),
        SHARING,
        "'author' alone",
    ),
    "bills and their sponsors": (
        lines(
            "bill,sponsors\n",
            ((f"HR{b}", ";".join(f"u{u}" for u, v in READS if v == b)) for b in range(1, 5)),
        ),
        opinions("u"),
        SHARING,
        "--two-mode",
    ),
    "a matrix with a code": (
        matrix(EDGES, PEOPLE, PEOPLE, "", lambda u, v, tie: 9 if u == 4 else int(tie)),
        opinions(),
        [edge for edge in EDGES if edge[0] != 4],
        "0 and 1, but for the far-off 9",
    ),
    "handles in any case": (
        lines("from,to\n", ((u, v if u < v else v.upper()) for u, v in NAMED)),
        opinions("u"),
        EDGES,
        "case or @",
    ),
    "handles with at signs": (
        lines("from,to\n", ((f"@{u}", f"@{v}") for u, v in NAMED)),
        opinions("u"),
        EDGES,
        "case or @",
    ),
    "JSON Lines": (
        "\n".join(json.dumps({"from": {"id": u}, "to": {"id": v}}) for u, v in EDGES),
        json.dumps(SIDE),
        EDGES,
        "",
    ),
    "JSON records": (
        pandas.DataFrame(EDGES).set_axis(["a", "b"], axis=1).to_json(orient="records"),
        ANSWERS.to_json(orient="records", lines=True),
        EDGES,
        "",
    ),
    "Qualtrics": (PLAIN, QUALTRICS + IMPORT_IDS + RESPONSES, EDGES, ""),
    "Qualtrics without ids for import": (PLAIN, QUALTRICS + RESPONSES, EDGES, ""),
    "Qualtrics below a title": (PLAIN, "Our survey,,\n" + QUALTRICS + IMPORT_IDS + RESPONSES, EDGES, ""),
    "Stata": (stata(pandas.DataFrame(EDGES, columns=["ego", "alter"])), stata(ANSWERS), EDGES, ""),
    "a missing code": (
        PLAIN,
        opinions() + "13,-99\n",
        EDGES,
        r"-99 lies far from the other opinions \(-1, 1\)",
    ),
    "replies on Reddit": (
        comments(
            "id,parent_id,author,body",
            lambda n, up, who: (f"c{n}", f"t1_c{up}" if up else "t3_p", f"u{who}", "so"),
        )
        + "c90,t1_c1,[deleted],so\nc91,t1_c90,u7,so\n",
        opinions("u"),
        EDGES,
        "",
    ),
    "replies by number": (
        comments("post_id,user_id,reply_to", lambda n, up, who: (n, who, f"{up}.0" if up else "")),
        opinions(),
        EDGES,
        "",
    ),
    "one school, two waves": (
        *survey(
            "pupil,school,opinion,friend11,friend12,friend21,friend22",
            lambda n: (n, 11, SIDE[n], *friends(n), *friends(n)[::-1]),
        ),
        EDGES[:-1],
        "several waves",
    ),
    "two classes, one friend": (
        *survey("pupil,room,opinion,bestfriend", lambda n: (n, 1 + n % 2, SIDE[n], friends(n)[0])),
        EDGES[:-1:2],
        "'room' holds 2 values, so it is hardly an end",
    ),
    "pupils numbered in each school": (SCHOOLS, PUPILS, EDGES, "'school' tells them apart"),
    "users and outlets with the same numbers": (
        lines("user_id,outlet_id\n", READS),
        opinions(),
        SHARING,
        "two kinds of thing",
    ),
    "more things than people, under unknown names": (
        lines("leser,zeitung\n", ((u, v + 4 * more) for u, v in READS for more in range(5))),
        opinions(),
        SHARING,
        "may be two kinds of thing",
    ),
    "authors and forums": (
        lines("source,target\n", ((f"u{u}", f"r/{v}") for u, v in READS)),
        opinions("u"),
        SHARING,
        "no edge joins",
    ),
    "forums and authors": (
        lines("forum,author\n", ((f"r/{v}", f"u{u}") for u, v in READS)),
        opinions("u"),
        SHARING,
        "no edge joins",
    ),
    "users by outlets": (
        matrix({(u, "abcd"[v - 1]) for u, v in READS}, PEOPLE, "abcd", "user"),
        opinions(),
        SHARING,
        "people and things",
    ),
    "users by numbered outlets": (
        matrix(READS, PEOPLE, range(1, 5), "user"),
        opinions(),
        SHARING,
        "--two-mode",
    ),
    "bills by members": (
        lines(
            "",
            [
                ["bill", "title", *PEOPLE],
                *([90 + b, f"Act {b}", *(int((n, b) in READS) for n in PEOPLE)] for b in range(1, 6)),
            ],
        ),
        opinions(),
        SHARING,
        "people and things",
    ),
    "a bipartite file of KONECT": (lines("% bip unweighted\n", READS, " "), opinions(), SHARING, "bipartite"),
}
_ARGUMENT = r"(?:'[^']*'|[^\s;]+)"


def hinted(message):
    """Each set of flags that ``message`` offers. What stands in brackets only says that no hint is wanted."""
    message = re.sub(r"\(--[^)]*\)|; --no-ignore-case .*", "", message)
    if found := re.search(r"(--source-column \w+) and --target-column with (.*)", message):
        return [f"{found[1]} --target-column {choice}" for choice in found[2].split(" or ")]
    if found := re.search(r"--source-column and --target-column, from '(\w+)', '(\w+)'", message):
        return [f"--source-column {found[1]} --target-column {found[2]}"]
    switches = re.findall(r"--(?:two-mode|ignore-case|weighted|categories|header)\b", message)
    return switches + re.findall(
        rf"--(?:missing|missing-codes|opinion-map|where|repeated-opinions) {_ARGUMENT}", message
    )


def options_of(flags):
    add_reading_flags(parser := Parser())
    return reading_options(parser.parse_args(["edges", *shlex.split(flags)]))


def readings(read, files, flags="", depth=0):
    """Every dataset that following the hints leads to."""
    try:
        return [read(*files, **options_of(flags))]
    except InputError as fault:
        hints = hinted(str(fault))
        assert hints and depth < 2, f"{flags} leads nowhere: {fault}"
        return [it for hint in hints for it in readings(read, files, f"{flags} {hint}", depth + 1)]


def assert_meant(dataset, ties):
    def person(name):
        return int(name.lstrip("u"))

    assert both_ways({(person(u), person(v)) for u, v in edges_of(dataset.graph)}) == both_ways(ties)
    assert {person(name): value for name, value in opinions_of(dataset).items()} == SIDE


@pytest.mark.parametrize("case", CASES)
def test_every_hint_leads_to_the_network_that_is_meant(read, case):
    *files, ties, message = CASES[case]
    if message:
        with pytest.raises(InputError, match=message):
            read(*files)
    else:
        read(*files)
    for dataset in readings(read, files):
        assert_meant(dataset, ties)


@pytest.mark.parametrize("case", CASES)
def test_the_flags_that_inspect_prints_pin_the_reading(read, tmp_path, monkeypatch, capsys, notices, case):
    *files, ties, message = CASES[case]
    flags = ""
    if message:
        with pytest.raises(InputError) as fault:
            read(*files)
        flags = hinted(str(fault.value))[0]
    read(*files, **options_of(flags))
    monkeypatch.chdir(tmp_path)
    assert inspect(["edges", "--opinions", "opinions", *shlex.split(flags)]) == 0
    pinned = capsys.readouterr().out.split("These flags pin this reading:")[1].strip().removeprefix("edges ")
    assert_meant(read(*files, **options_of(pinned)), ties)


@pytest.mark.parametrize(
    ("case", "flags"),
    [
        ("handles in any case", "--no-ignore-case --missing neutral"),
        ("users and outlets with the same numbers", "--no-two-mode"),
        ("authors and forums", "--no-two-mode --missing neutral"),
        ("a matrix with a code", "--min-weight 1"),
        ("two classes, one friend", "--source-column pupil --target-column room"),
    ],
)
def test_a_check_gives_way_to_one_who_means_it(read, notices, case, flags):
    assert read(*CASES[case][:2], **options_of(flags)).graph.edge_count
    assert not [it for it in warnings(notices) if re.search(CASES[case][3], it)]


@pytest.mark.parametrize(
    ("case", "flags", "warning"),
    [
        ("handles in any case", "--missing propagate", "--ignore-case"),
        ("authors and forums", "--missing propagate", "--two-mode"),
        ("users and outlets with the same numbers", "--source-column 1 --target-column 2", "--two-mode"),
        ("pupils numbered in each school", "--repeated-opinions first", "--where school=A"),
        ("a missing code", "--opinion-range -99 1", "--missing-codes -99"),
    ],
)
def test_an_option_that_hides_a_sign_leaves_a_warning(read, notices, case, flags, warning):
    read(*CASES[case][:2], **options_of(flags))
    assert warning in " ".join(warnings(notices))


def test_neutral_opinions_for_things_are_refused(read):
    with pytest.raises(InputError, match="--two-mode"):
        read(*CASES["authors and forums"][:2], missing="neutral")


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("employee,manager", [(n, n // 3 + 1) for n in range(2, 13)]),
        ("ego,friend,weight", [(1, n, n) for n in range(2, 13)]),
        ("id,parent_id,username", [(n, n // 2, f"name{n}") for n in range(12, 1, -1)]),
        ("id,user,reply_to", [(at + 1, u, v) for at, (u, v) in enumerate(EDGES)]),
        ("", [(12, 11), *((n, n - 1) for n in range(11, 1, -1)), (1, 12)]),
    ],
)
def test_networks_that_only_resemble_a_misreading(read, header, rows):
    expected = {tuple(map(str, row[header == "id,user,reply_to" :][:2])) for row in rows}
    options = {"source_column": "user", "target_column": "reply_to"} if "reply_to" in header else {}
    assert edges_of(read(lines(f"{header}\n", rows), opinions(), directed=True, **options).graph) == expected


@pytest.mark.parametrize(
    "printed",
    [
        str,
        json.dumps,
        lambda items: str(np.array(items)),
        lambda items: str(list(np.array(items))),
        lambda items: str(tuple(items)),
        lambda items: str(set(items)),
        lambda items: "{" + ",".join(map(str, items)) + "}",
        lambda items: (
            f"c({json.dumps(items)[1:-1]})" if items[1:] else str(items[0]) if items else "character(0)"
        ),
    ],
    ids=["Python", "JSON", "NumPy", "NumPy's scalars", "tuple", "set", "SQL", "R"],
)
@pytest.mark.parametrize("name", [int, "u{}".format])
@pytest.mark.parametrize("most", [1, 3])
def test_lists_as_languages_print_them(read, printed, name, most):
    lists = {n: [name(v) for v in friends(n, (1, 2, 3))[: n % (most + 1)]] for n in PEOPLE}
    frame = pandas.DataFrame({"who": map(name, PEOPLE), "knows": map(printed, lists.values())})
    expected = {(str(name(u)), str(v)) for u in PEOPLE for v in lists[u]}
    for people in (None, opinions("" if name is int else "u")):
        assert edges_of(read(frame.to_csv(index=False), people).graph) == expected


def test_unused_waves_get_one_line_and_the_respondent_is_found(read, notices):
    header = ",".join(["pupil,opinion", *(f"w{wave}_friend{n}" for wave in range(1, 6) for n in (1, 2))])
    files = survey(header, lambda n: (n, SIDE[n], *friends(n), *[*friends(n, (3,)), -9] * 4))
    assert_meant(read(*files, target_column="w1_friend1,w1_friend2"), EDGES[:-1])
    assert len(warnings(notices)) == 1 and not re.search("--weight-column|declares", notices.text)


def test_where_chooses_among_the_opinions_too(read):
    assert_meant(read(SCHOOLS, PUPILS, where="school=A", missing="neutral"), EDGES)
    people = lines("id,type,grade,opinion\n", ((n, "pupil", 8 + (n > 9), SIDE[n]) for n in PEOPLE))
    assert read(PLAIN, people, where="grade=9").graph.ids == ("10", "11", "12")
    # The two columns called type have nothing in common.
    assert_meant(read(SCHOOLS.replace("school", "type"), people, where="type=A"), EDGES)
    with pytest.raises(InputError, match="opinions: column 'grade' is never '7'"):
        read(PLAIN, people, where="grade=7")


def test_one_bad_cell_hides_no_column(read, notices):
    text = lines(
        "from,to,weight\n", ((*edge, "#DIV/0!" if at == 5 else at - 3) for at, edge in enumerate(EDGES))
    )
    with pytest.raises(InputError, match="line 7: the weight '#DIV/0!' is not a number"):
        read(text, min_weight=2)
    read(text)
    assert "0 or less in column 'weight'" in warnings(notices)[0]


def test_a_vague_name_beside_another_likely_column_is_a_question(read, notices):
    rows = [(n, (n % 5 - 2) / 4, SIDE[n] / 2) for n in PEOPLE]
    with pytest.raises(InputError, match="one of 'score', 'dim1'"):
        read(PLAIN, lines("id,score,dim1\n", rows))
    read(PLAIN, lines("id,opinion,dim1\n", rows))
    assert "'dim1' could hold the opinions too" in notices.text


def test_an_spss_file_keeps_its_labels_and_its_missing_values(read, tmp_path):
    frame = pandas.DataFrame({"id": [*PEOPLE, 13], "party": [*(1 + n // 5 for n in PEOPLE), 9]})
    labels = {"party": {1: "Left", 2: "Green", 3: "Right", 9: "Refused"}}
    pyreadstat.write_sav(frame, tmp_path / "sav", variable_value_labels=labels, missing_ranges={"party": [9]})
    file = (tmp_path / "sav").read_bytes()
    assert read(PLAIN, file, categories=True).space.names == ("Green", "Left", "Right")
    for options in ({"opinion_range": (1, 3)}, {"opinion_map": "left=-1,green=0,right=1"}):
        assert Counter(read(PLAIN, file, **options).opinions.tolist()) == {-1: 4, 0: 5, 1: 3}
    assert read(PLAIN, file, categories=True, where="party=Green").graph.node_count == 5
