"""Every layout, written here by hand from the test plans, gives the votes that went in."""

import json

import pandas as pd
import pytest

from midgrey import api
from midgrey.errors import MidgreyError
from support import panels
from support.panels import write_rows

VOTES = panels.single_scores(3, 2, labs=(2, 2))
WIDE = VOTES.pivot(index=["source", "hrc"], columns="subject", values="score")


def cells(votes, *columns):
    return sorted(votes[[*columns, "score"]].dropna().itertuples(index=False, name=None))


@pytest.mark.parametrize(
    "write",
    [
        lambda path: VOTES.drop(columns="lab").to_csv(path, index=False),
        lambda path: VOTES.set_axis(["Viewer", "Lab", "SRC", "Condition", "Vote"], axis=1).to_csv(path),
        lambda path: WIDE.rename_axis(["src", "hrc"]).to_csv(path),
        lambda path: WIDE.assign(MOS=WIDE.mean(axis=1)).to_csv(path, sep=";", decimal=",", encoding="utf-16"),
        lambda path: WIDE.assign(Remarks="checked").to_csv(path),
        lambda path: path.write_text(WIDE.to_csv() + "Total,,1,2,3,4\n"),
        lambda path: WIDE.T.to_csv(path),
        lambda path: WIDE.rename_axis(["src", "hrc"]).reset_index().T.to_csv(path, header=False),
        lambda path: WIDE.set_axis([f"S{s}HRC{h}" for s, h in WIDE.index]).T.to_csv(path),
    ],
)
def test_long_and_wide_tables(tmp_path, write):
    write(tmp_path / "votes.csv")
    read = api.read_votes(tmp_path / "votes.csv")
    assert cells(read, "subject", "lab", "source", "hrc") == cells(VOTES, "subject", "lab", "source", "hrc")
    assert set(read.shown) == {"score"}


@pytest.mark.parametrize("corner", ["", "name", "stimulus", "subject", "anything"])
@pytest.mark.parametrize("turned", [False, True])
def test_a_wide_table_of_single_names_either_way_round(tmp_path, corner, turned):
    named = WIDE.set_axis([f"park_{s}_{h}M" for s, h in WIDE.index])
    (named.T if turned else named).to_csv(tmp_path / "votes.csv", index_label=corner)
    read = api.read_votes(tmp_path / "votes.csv")
    expected = VOTES.assign(source="park_" + VOTES.source + "_" + VOTES.hrc + "M", hrc="")
    assert cells(read, "subject", "source", "hrc") == cells(expected, "subject", "source", "hrc")


def test_a_table_whose_labels_tell_nothing_is_read_by_its_spread_or_refused(tmp_path):
    path = write_rows(tmp_path / "v.csv", [["", "park", "news"], ["ann", 10, 80], ["bob", 12, 83]], ",")
    read = api.read_votes(path)
    assert set(read.subject) == {"ann", "bob"} and "taken to be viewers" in read.attrs["notes"][0]
    write_rows(path, [["", "park", "news"], ["ann", 10, 50], ["bob", 50, 90]], ",")
    with pytest.raises(MidgreyError, match="--rows"):
        api.read_votes(path)
    assert set(api.read_votes(path, rows="viewers").source) == {"park", "news"}


SIDES = ["", "source", "process", "process", "source"]
RAW_VOTES = [[111011, 95.1, 62.3, 20.4, 71.5], [111021, 88.6, "NaN", 21.2, 75.1]]


@pytest.mark.parametrize("delimiter", ["\t", ",", " "])
@pytest.mark.parametrize(
    "head",
    [
        [["Subject Number", "S1HRC2", "S1HRC2", "S10HRC15", "S10HRC15"], SIDES],
        [["Subject Number", "RAW DATA"], ["", "S1HRC2", "", "S10HRC15", ""], SIDES],
    ],
)
def test_raw_data_as_exported_and_as_sketched(tmp_path, head, delimiter):
    read = api.read_votes(write_rows(tmp_path / "lab.dat", [*head, *RAW_VOTES, ["."]], delimiter))
    assert cells(read[read.subject == "111011"], "lab", "source", "hrc", "shown") == [
        ("1", "1", "2", "processed", 62.3),
        ("1", "1", "2", "source", 95.1),
        ("1", "10", "15", "processed", 20.4),
        ("1", "10", "15", "source", 71.5),
    ]
    assert read.score.isna().sum() == 1


def test_raw_data_tell_kinds_and_sessions(tmp_path):
    labels = ["STAB:a_b_x", "a_b_x", "STAB:c_x", "c_x", "REP:c_x"]
    rows = [
        ["Subject Number", *(label for label in labels for _ in "AB")],
        ["", *["source", "process"] * 5],
        [1, *range(10)],
    ]
    read = api.read_votes(write_rows(tmp_path / "raw.dat", rows))[::2]
    assert list(read.kind) == ["stabilization", "test", "stabilization", "test", "repeat"]
    assert list(read.session) == list("11222")
    assert list(read.source) == ["a_b", "a_b", "c", "c", "c"]


@pytest.mark.parametrize("delimiter", ["\t", " "])
@pytest.mark.parametrize(
    ("name", "title", "shown"),
    [
        ("sorted_difference.dat", [], "difference"),
        ("sorted_processed.dat", [], "processed"),
        ("lab5.dat", [["SORTED SOURCE"], ["DATA POINTS"]], "source"),
        ("lab5.dat", [["SORTED DATA POINTS"]], "score"),
    ],
)
def test_sorted_data(tmp_path, name, title, shown, delimiter):
    rows = [
        ["Subject Number", "Tape", "Age", "Gender", "S1HRC1", "park_x264"],
        [5001, "01", 27, 2, 78.0, 53.5],
    ]
    read = api.read_votes(write_rows(tmp_path / name, title + rows, delimiter))
    assert cells(read, "subject", "lab", "source", "hrc", "shown") == [
        ("5001", "5", "1", "1", shown, 78.0),
        ("5001", "5", "park", "x264", shown, 53.5),
    ]


def tape(first_offsets, last_offset=4, apart=False):
    """Two clips of two seconds. A vote is ten times its offset, plus the subject."""
    field = (lambda name, value: [name, value]) if apart else (lambda name, value: [f"{name} {value}"])
    rows = [[*field("Test name:", "T"), "", *field("tape number:", 1)], field("Vote type:", "SSCQE")]
    rows += [field("Lab number:", 3), field("Min vote:", 0), field("Max vote:", 100)]
    for clip, (hrc, first) in enumerate(zip(("ref", "h2"), first_offsets, strict=True)):
        rows.append(
            [
                *field("Presentation:", clip + 1),
                *field("Test condition:", hrc),
                *field("Program segment:", "park"),
            ]
        )
        rows.append(["Time Code", "Subject Number 1's opinion", "Subject Number 2's opinion"])
        for k in range(first, last_offset + 1):
            rows.append([f"00:00:{2 * clip + k // 2:02}:{12 * (k % 2):02}", 10 * k + 1, 10 * k + 2])
    return rows


@pytest.mark.parametrize(
    ("rows", "delimiter"),
    [
        (tape((1, 1)), "\t"), (tape((1, 1), apart=True), "\t"), (tape((1, 1)), " "), (tape((0, 0)), "\t"),
        (tape((0, 1)), "\t"), (tape((0, 0), last_offset=3), "\t"), (tape((1, 1))[:8] + tape((1, 1))[9:], "\t"),
    ],
)  # fmt: skip
def test_a_tape_s_offsets_come_from_its_time_codes(tmp_path, rows, delimiter):
    read = api.read_votes(write_rows(tmp_path / "tape.dat", rows, delimiter))
    assert list(read.score) == list(read.offset.fillna(0) * 10 + read.subject.astype(int))
    assert set(zip(read.lab, read.source, read.hrc, strict=True)) == {
        ("3", "park", "ref"),
        ("3", "park", "h2"),
    }


@pytest.mark.parametrize("head", [[["Clip", "Offset", 1, 2]], []])
def test_sorted_traces(tmp_path, head):
    rows = [[f"RRNRTV625_big_park_{hrc}", k, 50 + k, 60] for hrc in ("ref", "h2") for k in (1, 2)]
    read = api.read_votes(write_rows(tmp_path / "sorted.dat", head + rows))
    assert cells(read[read.subject == "1"], "source", "hrc", "offset") == [
        ("big_park", hrc, k, 50 + k) for hrc in ("h2", "ref") for k in (1, 2)
    ]


def test_a_guessed_code_page_is_said_and_grouped_digits_are_one_subject(tmp_path):
    (tmp_path / "v.csv").write_text("subject;source;score\n5.001;Straßencafé;50,5\n", encoding="cp1252")
    read = api.read_votes(tmp_path / "v.csv")
    assert cells(read, "subject", "source") == [("5001", "Straßencafé", 50.5)]
    assert "not Unicode" in read.attrs["notes"][0]


def test_a_sureal_data_set(tmp_path):
    dataset = {
        "ref_videos": [{"content_id": 0, "content_name": "park", "path": "park.yuv"}],
        "dis_videos": [
            {"content_id": 0, "path": "park.yuv", "os": [5, 4]},
            {"content_id": 0, "path": "park_q1.yuv", "os": [2, None]},
        ],
    }
    (tmp_path / "set.json").write_text(json.dumps(dataset))
    read = api.read_votes(tmp_path / "set.json")
    assert cells(read, "subject", "hrc") == [("1", "park_q1", 2), ("1", "ref", 5), ("2", "ref", 4)]


def test_a_workbook_is_read_from_the_sheet_that_has_votes(tmp_path):
    with pd.ExcelWriter(tmp_path / "lab.xlsx") as book:
        pd.DataFrame({"Notes": ["Run in March"]}).to_excel(book, sheet_name="About", index=False)
        WIDE.reset_index().to_excel(book, sheet_name="Data", index=False, startrow=2, startcol=1)
    assert cells(api.read_votes(tmp_path / "lab.xlsx"), "subject", "source") == cells(
        VOTES, "subject", "source"
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("src,hrc,1,2\n1,1,50,60\n1,2,5O,60\n", "line 3, column C: '5O' is not a number"),
        (
            "src,hrc,1,2\n1,1,50,60\n1,2,40,160\n",
            "line 3, column D: subject 2's vote .* off the scale of 0 to 100",
        ),
        ("src,hrc,1,1\n1,1,50,60\n", "line 1, column D: subject 1 has a second column"),
        ("subject,a,b\n1,50,60\n1,40,30\n", "line 3, column A: subject 1 has a second row"),
        ("subject,source,hrc,scroe\n1,a,b,50\n", "no column is headed score"),
        ("subject,source,hrc,score\n1,a,b,50\n,a,c,40\n", "line 3, column A: the subject number is missing"),
        ("subject,source,hrc,offset,score\n1,a,b,0.5,50\n", "line 2, column D: '0.5' is not a whole number"),
        ("subject,source,score\n1.11E+05,a,50\n", "line 2, column A: '1.11E.05' is not a subject number"),
        ("a_1\ta_1\tSubject Number\nsource\tprocess\n5\t6\t1\n", "line 1, column C: the subject number must"),
        ("subject,source,hrc,score\n", "no votes under the headings"),
        ("subject,source,hrc,score\n1,a,b,\n", "no votes on test trials"),
        (
            "Subject Number\tTape Number\tMonth\tDay\tYear\tAge\tGender\n1\t1\t2\t3\t98\t25\t2\n",
            "no votes in it",
        ),
        ("Subject Number\ta_1\ta_2\n\tsource\tprocess\n1\t5\t6\n", "line 2, column C: the trial 'a_1' needs"),
    ],
)
def test_a_fault_names_the_file_and_the_cell(tmp_path, text, message):
    (tmp_path / "bad.csv").write_text(text)
    with pytest.raises(MidgreyError, match=rf"bad\.csv.*{message}"):
        api.read_votes(tmp_path / "bad.csv")


def test_a_column_that_counts_the_rows_is_no_viewer(tmp_path):
    rows = [["id", "src", "hrc", "ann", "bob"], [1, "park", 1, 20, 30], [2, "park", 2, 70, 80]]
    read = api.read_votes(write_rows(tmp_path / "v.csv", rows, ","))
    assert set(read.subject) == {"ann", "bob"} and "not read as votes: id" in read.attrs["notes"][0]


def test_a_stimulus_that_is_named_like_a_viewer_s_detail_is_not_dropped_unseen(tmp_path):
    rows = [["subject", "day", "night", "dusk"], [1, 20, 30, 40], [2, 25, 35, 45]]
    read = api.read_votes(write_rows(tmp_path / "v.csv", rows, ","))
    assert "not read as votes: day" in read.attrs["notes"][0]


def test_a_folder_from_another_system_gives_its_vote_files(tmp_path):
    write_rows(tmp_path / "VOTES.DAT", [["subject", "source", "score"], [1, "park", 40]])
    write_rows(tmp_path / "SUBJECTS.DAT", [["Subject Number", "Age"], [1, 30]])
    (tmp_path / "._lab.dat").write_bytes(b"\0\5\26\7\0\2\0\0Mac OS X")
    assert list(api.read_votes(tmp_path).score) == [40]


def test_a_sureal_data_set_may_have_windows_paths(tmp_path):
    dataset = {
        "ref_videos": [{"content_id": 0, "content_name": "park", "path": r"D:\clips\park.yuv"}],
        "dis_videos": [{"content_id": 0, "path": r"D:\clips\low.yuv", "os": [2, 3]}],
    }
    (tmp_path / "set.json").write_text(json.dumps(dataset))
    assert set(api.read_votes(tmp_path / "set.json").hrc) == {"low"}
