"""A column of yes and no among the votes, and records a line."""

import json

from support.commands import midgrey

VOTES = [[1, 3, 5, 2], [2, 3, 4, 2], [1, 4, 5, 3], [2, 2, 4, 1]]


def read(path, text, status=0):
    path.write_text(text)
    return midgrey("read", path, "--json", status=status)


def with_flag(votes):
    rows = (f"{n + 1},{n % 2},{','.join(map(str, row))}\n" for n, row in enumerate(votes))
    return "viewer,glasses,park,sea,town,news\n" + "".join(rows)


def test_a_yes_or_no_before_five_grades_is_no_stimulus_and_the_guess_is_said(tmp_path):
    found = json.loads(read(tmp_path / "votes.csv", with_flag(VOTES)).stdout)
    assert (found["votes"], found["scale"]) == (16, [1, 5])
    assert "--column score=glasses" in str(found["guesses"])


def test_it_stays_a_stimulus_where_the_scale_starts_at_0(tmp_path):
    votes = [[vote - 1 for vote in row] for row in VOTES]
    assert json.loads(read(tmp_path / "votes.csv", with_flag(votes)).stdout)["votes"] == 20


def test_json_lines_are_read_and_a_bad_one_is_named(tmp_path):
    text = "".join(
        json.dumps({"user": f"u{user}", "video": f"clip{clip}", "rating": vote}) + "\r\n"
        for user, row in enumerate(VOTES)
        for clip, vote in enumerate(row)
    )
    assert json.loads(read(tmp_path / "votes.jsonl", text).stdout)["votes"] == 16
    assert "line 18" in read(tmp_path / "votes.jsonl", text + '\n{"user": ', status=1).stderr
