"""Tables as studies have them: posts, nominations, matrices, roll calls, sides and repeated scores."""

import json
import shlex

import numpy as np
import pandas
import pytest

from ecdbench import InputError, ReadOptions, read_dataset
from ecdbench.cli.parser import Parser
from ecdbench.cli.reading_flags import add_reading_flags
from ecdbench.io.readers import content
from tests.io.readers.test_ties import lines, warnings
from tests.support.command import ecdbench
from tests.support.reading import edges_of, opinions_of, pairs

NAMES, NUMBERS = ["ann", "bo", "cy", "dee", "eli", "fay"], ["1", "2", "3", "4", "5", "6"]
EDGES = [(0, 1), (0, 2), (0, 3), (1, 0), (1, 2), (2, 0), (3, 4), (3, 5), (4, 3), (4, 5), (4, 0)]
SCORES = [-0.5, -0.25, -1, 0.5, 0.25, 1]
either_ids = pytest.mark.parametrize("ids", [NAMES, NUMBERS], ids=["names", "numbers"])


def opinions(ids):
    return lines("id,opinion\n", zip(ids, SCORES, strict=True))


def edges(ids):
    return {(ids[u], ids[v]) for u, v in EDGES}


@either_ids
@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("send_col,receive_col,to_all_col,from_all_col", "{u},{v},{flag},0"),
        ("to_all,from_all,who,whom", "{flag},0,{u},{v}"),
        ("tweet,thread,poster,answered", "90{n},80{n},{u},{v}"),
        ("from_id,to_id,from_name,to_name", "x{u},x{v},{u},{v}"),
        ("", "90{n},{u},{v}"),
    ],
)
def test_the_ends_are_the_columns_that_hold_the_opinions_ids(read, ids, header, row):
    rows = [row.format(n=n, u=ids[u], v=ids[v], flag=n % 2) for n, (u, v) in enumerate(EDGES)]
    assert edges_of(read("\n".join([header, *rows]), opinions(ids)).graph) == edges(ids)


def test_three_columns_of_ids_are_a_question_with_the_likeliest_first(read):
    rows = ((n, "en", NAMES[u], NAMES[v], NAMES[n % 2]) for n, (u, v) in enumerate(EDGES))
    with pytest.raises(InputError, match=r"--target-column, from 'retweeted', 'author', 'replied', "):
        read(lines("id,lang,author,retweeted,replied\n", rows), opinions(NAMES))


@either_ids
@pytest.mark.parametrize("blank", ["", "NA"])
def test_posts_that_are_no_retweets_are_skipped(read, notices, ids, blank):
    rows = [(ids[u], ids[v]) for u, v in EDGES] + [(name, blank) for name in [*ids, "lurker"] * 3]
    text = lines(
        "id,author_id,retweeted_user_id,text\n", ((900 + n, *row, "so") for n, row in enumerate(rows))
    )
    given = {"source_column": "author_id", "target_column": "retweeted_user_id"}
    assert edges_of(read(text, opinions(ids)).graph) == edges_of(read(text, **given).graph) == edges(ids)
    assert "skipped 21 rows" in notices.text and "consider --reverse" in notices.text


def test_a_frame_whose_gaps_have_rounded_its_ids(notices):
    read_dataset(pandas.DataFrame({"retweeted_user": [2**60 + 1, None], "user": [8, 9]}))
    assert "has been rounded" in notices.text


def test_a_frame_of_posts_keeps_whole_ids():
    frame = pandas.DataFrame({"retweeted_user": [7, None, None, 8], "user": [8, 9, 9, 6]})
    assert list(map(repr, read_dataset(frame).graph.ids)) == ["6", "7", "8"]


def nominations(ids, blank=""):
    named = [[ids[v] for u, v in EDGES if u == node] for node in range(6)]
    return [[name, *row, *[blank] * (3 - len(row))] for name, row in zip(ids, named, strict=True)]


@either_ids
@pytest.mark.parametrize("blank", ["", "NA", "0", "-9"])
@pytest.mark.parametrize(
    "header", ["id,Friend1,Friend2,Friend3", "ego,alter_a,alter_b,alter_c", "pupil,q7_1,q7_2,q7_3", ""]
)
def test_a_respondent_and_their_nominations(read, ids, blank, header):
    graph = read(lines(f"{header}\n", nominations(ids, blank)), opinions(ids)).graph
    assert (graph.directed, edges_of(graph)) == (True, edges(ids))


def test_nominations_among_other_answers(read, notices):
    rows = [
        [row[0], 12, *row[1:], 1, 1, NAMES[n - 1], NAMES[n - 2]] for n, row in enumerate(nominations(NAMES))
    ]
    text = lines("name,age,friend1,friend2,friend3,q1,q2,foe1,foe2\n", rows)
    with pytest.raises(InputError, match="--target-column with friend1,friend2,friend3 or foe1,foe2"):
        read(text)
    assert edges_of(read(text, source_column="name", target_column="friend1,friend2,friend3").graph) == edges(
        NAMES
    )
    read(text, source_column="name", target_column="friend1")
    assert "'friend2', 'friend3', 'foe1' and 'foe2' name nodes too" in notices.text


@either_ids
@pytest.mark.parametrize("joiner", [";", " ", ", "])
def test_nominations_in_one_cell(read, ids, joiner):
    rows = ((row[0], f'"{joiner.join(filter(None, row[1:]))}"') for row in nominations(ids))
    assert edges_of(read(lines("id,friends\n", rows), opinions(ids)).graph) == edges(ids)


def test_numbered_rows_of_weighted_edges_are_no_nominations(read):
    text = ",V1,V2,V3\n1,1,2,6\n2,1,3,5\n3,2,3,4\n4,4,5,1\n5,4,6,2\n6,5,6,3\n7,1,4,2\n"
    assert read(text, opinions(NUMBERS), directed=True).graph.edge_count == 7


def test_the_respondent_may_come_last(read):
    rows = (row[::-1] for row in nominations(NAMES))
    assert edges_of(read(lines("Friend3,Friend2,Friend1,id\n", rows), opinions(NAMES)).graph) == edges(NAMES)


@pytest.mark.parametrize("above", ["Our survey,,\n", "Details,Values,More\n"])
def test_a_title_above_a_wide_header(read, above):
    text = lines(f"{above}ego,alter,kind\n", ((*edge, "kin") for edge in sorted(edges(NAMES))))
    assert edges_of(read(text, opinions(NAMES), where="kind=kin").graph) == edges(NAMES)


def test_rows_that_number_the_edges_are_no_respondents(read):
    rows = ((n + 1, NUMBERS[u], NUMBERS[v]) for n, (u, v) in enumerate(EDGES))
    assert edges_of(read(lines("id,friend1,friend2\n", rows), opinions(NUMBERS)).graph) == edges(NUMBERS)


@pytest.mark.parametrize("count", [3, 5, 8, 21, 70])
@pytest.mark.parametrize("labels", ["none", "both", "columns", "shuffled"])
def test_matrices_of_any_size(read, monkeypatch, count, labels):
    monkeypatch.setattr(content, "BLOCK_BYTES", 4096)
    matrix = np.eye(count, k=1, dtype=bool) | np.eye(count, k=-2, dtype=bool)
    ids = [str(node) if labels == "none" else f"n{node}" for node in range(count)]
    expected = {(ids[u], ids[v]) for u, v in zip(*matrix.nonzero(), strict=True)}
    for cells in (matrix, matrix * 1, matrix * 0.5 + np.eye(count)):
        frame = pandas.DataFrame(cells, ids, ids).iloc[:: -1 if labels == "shuffled" else 1]
        text = frame.to_csv(header=labels != "none", index=labels in ("both", "shuffled"))
        for saved in (text, text.rstrip()):
            assert edges_of(read(saved, directed=True).graph) == expected


def test_a_matrix_with_a_last_separator_or_with_totals(read):
    assert edges_of(read(",a,b,c,\na,0,1,0,\nb,1,0,0,\nc,0,0,0,\n").graph) == pairs("a>b b>a")
    with pytest.raises(InputError, match="looks like an adjacency matrix"):
        read(",a,b,c\na,0,1,0\nb,1,0,0\nc,0,0,0\nTotal,1,1,0\n")


def test_the_smallest_matrix_and_one_below_a_title(read):
    assert edges_of(read("Who asks whom,,\n,a,b\na,0,1\nb,0,0", directed=True).graph) == pairs("a>b")


@either_ids
@pytest.mark.parametrize("with_opinions", [True, False])
def test_a_roll_call_is_no_edge_list(read, ids, with_opinions):
    long = [
        (9, "Senate", roll, name, 1 + 5 * ((roll + n) % 2)) for roll in (1, 2) for n, name in enumerate(ids)
    ]
    wide = [(name, "D", *(["yea", "nay"][(roll + n) % 2] for roll in range(4))) for n, name in enumerate(ids)]
    for text, message in [
        (
            lines("congress,chamber,rollnumber,icpsr,cast_code\n", long),
            "'congress' and 'chamber' each hold one",
        ),
        (lines("bill,member,position\n", (row[2:] for row in long)), ""),
        (lines("member,party,v1,v2,v3,v4\n", wide), ""),
    ]:
        with pytest.raises(InputError, match=f"edges: {message}.*roll-call.*projected"):
            read(text, opinions(ids) if with_opinions else None)


@either_ids
def test_a_projected_roll_call_is_an_edge_list(read, ids):
    rows = [(ids[u], ids[v], 70 + u, 90) for u, v in EDGES]
    assert edges_of(read(lines("a,b,votes_same,votes_cast\n", rows)).graph) == edges(ids)
    text = lines("congress,a,b,votes_same,votes_cast\n", ((99, *row) for row in rows))
    assert edges_of(read(text, opinions(ids)).graph) == edges(ids)


def test_reverse_implies_a_direction_unless_there_is_said_to_be_none(read, notices):
    assert edges_of(read("retweeter,author\na,b\nb,c\n", reverse=True).graph) == pairs("b>a c>b")
    assert not warnings(notices)
    assert not read("% sym\n1 2\n", reverse=True).graph.directed
    assert "--reverse changes nothing" in notices.text


@pytest.mark.parametrize(("rule", "expected"), [("mean", 0.25), ("first", -0.25), ("last", 0.5)])
def test_several_scores_for_a_user(read, rule, expected):
    posts = "id,user,opinion\n1,2,-0.25\n2,2,0.5\n3,1,-1\n4,2,0.5\n5,2,NA\n6,1,-1\n"
    with pytest.raises(InputError, match=r"two opinions.*--repeated-opinions mean"):
        read("1,2\n", posts)
    assert opinions_of(read("1,2\n", posts, repeated_opinions=rule)) == {"1": -1, "2": expected}


@pytest.mark.parametrize("ids", [NAMES, NUMBERS, [f"{name} Lee" for name in NAMES]])
@pytest.mark.parametrize(
    "form",
    [
        "{}\n{}\n{}\n",
        "user_id\r\n{}\r\n{}\r\n{}",
        "{},{},{}",
        ",0\n0,{}\n1,{}\n2,{}\n",
        "rank,user\n70,{}\n80,{}\n90,{}\n",
    ],
)
def test_a_file_of_ids_for_each_side(read, tmp_path, ids, form):
    sides = (tmp_path / "left", tmp_path / "right")
    for path, members in zip(sides, (ids[:3], ids[3:]), strict=True):
        path.write_text(form.format(*members))
    dataset = read(lines("from,to\n", sorted(edges(ids))), sides=sides)
    assert opinions_of(dataset) == dict(zip(ids, [-1, -1, -1, 1, 1, 1], strict=True))


@either_ids
def test_a_list_of_ids_is_no_list_of_opinions(read, tmp_path, ids):
    text = lines("from,to\n", sorted(edges(ids)))
    with pytest.raises(InputError, match=r"are node ids.*--sides LEFT RIGHT"):
        read(text, "\n".join(ids[2:]))
    with pytest.raises(InputError, match="two opinions"):
        read(text, sides=(tmp_path / "opinions",) * 2)
    with pytest.raises(InputError, match="--sides gives the opinions"):
        read(text, opinions(ids), sides=(tmp_path / "opinions",) * 2)


def test_party_codes_are_categories(read, notices):
    codes = "id,party_code\n1,100\n2,200\n3,328\n"
    with pytest.raises(
        InputError, match=r"100, 200, 328 .*categories.*--opinion-map 100=-1,200=1,328=0"
    ) as fault:
        read("1,2\n2,3\n", codes)
    assert "--opinion-range" not in str(fault.value)
    read("1,2\n2,3\n", codes, opinion_range=(100, 328))
    assert "categories" in warnings(notices)[0]


def test_the_likeliest_column_of_opinions_is_offered_first(read):
    header = ",".join(["id", *(f"item{n}" for n in range(14)), "share", "dim1\n"])
    rows = ((name, *range(n, n + 14), n / 9, SCORES[n]) for n, name in enumerate(NAMES))
    with pytest.raises(InputError, match="one of 'dim1', 'share', 'item0'"):
        read(lines("", sorted(edges(NAMES))), lines(header, rows))


def test_the_ids_of_long_tables_are_found_beyond_their_first_rows(read):
    people = lines("code,who,opinion\n", ((f"c{n}", f"u{n}", n % 3 - 1) for n in range(1500)))
    assert read("from,to\nu1400,u1401\n", people).graph.ids[0] == "u0"


def test_labels_are_kept_beside_ids(read):
    people = "Id,Label,opinion\n1,Ann,1\n2,,-1\n3,Cy,0.5\n"
    assert read("1,2\n2,3\n3,4\n", people, missing="drop").labels == ["Ann", "2", "Cy"]
    graph = (
        'Creator "x" graph [ node [ id 1 label "Bo" ] node [ id 0 label "Al" ] edge [ source 0 target 1 ] ]'
    )
    assert read(graph).labels == ["Al", "Bo"]
    assert read(graph, id_column="label").labels is None


def test_the_options_as_flags_and_as_keys_of_a_sweep(tmp_path):
    rows = [
        *((*edge, 2, "friend") for edge in sorted(edges(NAMES))),
        ("bo", "fay", 1, "friend"),
        ("cy", "fay", 2, "foe"),
    ]
    (tmp_path / "edges.csv").write_text(lines("source,target,n,kind\n", rows))
    (tmp_path / "left").write_text("\n".join(NAMES[:3]))
    (tmp_path / "right").write_text("\n".join(NAMES[3:]))
    flags = "--sides left right --where kind=friend --weight-column n --min-weight 2 --repeated-opinions mean"
    done = ecdbench(
        "detect", "edges.csv", *flags.split(), "--min-size=3", "--method=jecho", "--json", cwd=tmp_path
    )
    assert json.loads(done.stdout)["network"]["edges"] == len(EDGES)
    done = ecdbench(
        "detect", "edges.csv", "--opinions", "left", "--opinions", "right", cwd=tmp_path, status=2
    )
    assert "--opinions is given twice" in done.stderr and "--sides" in done.stderr
    keys = "path=edges.csv sides=[left,right] where={kind:friend} min_weight=2"
    done = ecdbench(
        "run",
        "source=file",
        *(f"source.{key}" for key in keys.split()),
        "detector=jecho",
        "runs=1",
        "tracking=false",
        cwd=tmp_path,
    )
    assert "kept 11 of 12 rows" in done.stderr


def test_the_source_names_every_file_that_it_reads():
    from ecdbench_plugins.sources.file import File

    assert [path.name for path in File(path="e", sides=("l", "r")).files()] == ["e", "l", "r"]
    assert ReadOptions(where=ReadOptions(where="a=b=c").where).where == {"a": ["b=c"]}


@either_ids
@pytest.mark.parametrize("separator", [" ", ","])
def test_an_adjacency_list_with_rows_of_any_length(read, ids, separator):
    rows = [list(filter(None, row)) for row in nominations(ids)]
    for header in ("", separator.join(["pupil", "friend1", "friend2", "friend3\n"])):
        for people in (opinions(ids), None):
            assert edges_of(read(lines(header, rows, separator), people).graph) == edges(ids)


def test_an_adjacency_list_that_gives_each_edge_once_is_undirected(read):
    graph = read("1 2 3 4\n2 3\n3 4\n4\n").graph
    assert (graph.directed, graph.edge_count) == (False, 10)


@either_ids
def test_lists_of_nodes_under_any_name_and_without_opinions(read, ids):
    rows = [(row[0], ";".join(filter(None, row[1:]))) for row in nominations(ids)]
    assert edges_of(read(lines("who,sits_with\n", rows), opinions(ids)).graph) == edges(ids)
    assert edges_of(read(lines("id,friends\n", rows)).graph) == edges(ids)


@either_ids
def test_a_source_that_is_mostly_na_is_no_node(read, ids):
    text = lines("source,target\n", [*sorted(edges(ids)), *(("NA", name) for name in ids * 4)])
    assert edges_of(read(text).graph) == edges_of(read(text, opinions(ids)).graph) == edges(ids)


@pytest.mark.parametrize("first", [lambda n: 140 + 20 * n, lambda n: 1 + n // 20], ids=["time", "layer"])
def test_a_leading_number_without_a_header_is_a_question(read, first):
    rows = ((first(n), 1 + n % 20, 1 + (n + 3) % 20) for n in range(40))
    with pytest.raises(InputError, match="--target-column, from '2', '3'"):
        read(lines("", rows, " "))


@pytest.mark.parametrize("cell", ["{v}", "{v};ann", "@{v} @bo", "['{v}']"])
def test_a_posts_id_and_its_author_are_no_edge(read, cell):
    rows = ((10**17 - 7 * n, NAMES[u], cell.format(v=NAMES[v])) for n, (u, v) in enumerate(EDGES))
    with pytest.raises(InputError, match="--target-column, from 'mentions', 'username', 'id'"):
        read(lines("id,username,mentions\n", rows))


@pytest.mark.parametrize("own", ["", "@"])
@pytest.mark.parametrize("joiner", [" ", ";", "; "])
def test_mentions_name_users_with_or_without_their_at_signs(read, own, joiner):
    ids = [own + name for name in NAMES]
    rows = ((ids[u], joiner.join(f"@{NAMES[v]}" for w, v in EDGES if w == u)) for u in range(5))
    assert edges_of(read(lines("username,mentions\n", rows), opinions(ids)).graph) == edges(ids)


@pytest.mark.parametrize("header", ["user,account,mentions", "id,page,retweets", "id,page,mentions"])
def test_a_count_of_mentions_is_no_end(read, header):
    rows = [(NAMES[u], f"page{v}", n) for n, (u, v) in enumerate(EDGES)]
    assert edges_of(read(lines(header + "\n", rows)).graph) >= {row[:2] for row in rows}


def test_columns_of_one_name_are_offered_by_number(read):
    with pytest.raises(InputError, match="--target-column, from '2', '3'"):
        read(lines("layer,node,node\n", ((9, u, v) for u, v in EDGES)))


def test_matrices_as_people_type_them(read):
    assert edges_of(read(",a,b,c\na,,x,\nb,x,,x\nc,,,\n").graph) == pairs("a>b b>a b>c")
    assert edges_of(read(",a,b,c\na\nb,1\nc,0,1\n", directed=True).graph) == pairs("b>a c>b")
    assert edges_of(read("0 1 0\n1 0 1\n0 0 0\n", "1,-1\n2,1\n3,1\n").graph) == pairs("1>2 2>1 2>3")
    with pytest.raises(InputError, match="Put the labels first"):
        read("a,b,c,name\n0,1,0,a\n1,0,1,b\n0,0,0,c\n", "a,-1\nb,1\nc,1\n")


@either_ids
@pytest.mark.parametrize(
    "form", ["0\n{}\n{}\n{}\n", '"","x"\n1,{}\n2,{}\n3,{}\n', "{} {} {}", "{side}\n{}\n{}\n{}"]
)
def test_sides_as_pandas_and_r_save_them(read, tmp_path, ids, form):
    sides = (tmp_path / "left", tmp_path / "right")
    for path, members in zip(sides, (ids[:3], ids[3:]), strict=True):
        path.write_text(form.format(*members, side=path.name))
    dataset = read(lines("from,to\n", sorted(edges(ids))), sides=sides)
    assert opinions_of(dataset) == dict(zip(ids, [-1, -1, -1, 1, 1, 1], strict=True))


def test_a_hint_that_starts_with_a_minus_sign_can_be_typed(read):
    with pytest.raises(InputError, match="--opinion-map") as fault:
        read("1,2\n2,3\n", "1,1\n2,7\n3,-99\n", opinion_range=(1, 7))
    add_reading_flags(parser := Parser())
    assert parser.parse_args(["edges", *shlex.split(str(fault.value))[-2:]]).opinion_map == "-99=NA"


def test_users_who_count_up_are_no_row_numbers(read):
    rows = [(n, 1 + n % 3, 1 + n % 5) for n in range(6, 40)]
    text = lines(
        "user,mentor,years\n", [(n, n + 1, 1) for n in range(1, 6)] + [(u, v, 40 + w) for u, v, w in rows]
    )
    assert read(text, directed=True).graph.out_degrees.tolist() == [1] * 39
