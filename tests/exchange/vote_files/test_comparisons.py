"""Forced choices and graded comparisons keep the other HRC in `against`."""

import pytest

from midgrey import api

CHOICES = [("1", "a", "b", 1), ("1", "a", "b", 0), ("1", "a", "c", 1), ("2", "b", "a", 0)]


@pytest.mark.parametrize(
    "text",
    [
        "subject,source,hrc,against,score\n1,m,a,b,1\n1,m,a,b,0\n1,m,a,c,1\n2,m,b,a,0\n",
        "observer,scene,cond1,cond2,selected\n1,m,a,b,1\n1,m,a,b,2\n1,m,a,c,1\n2,m,b,a,2\n",
        "observer,scene,condition_B,condition_A,is_A_selected\n1,m,b,a,1\n1,m,b,a,0\n1,m,c,a,1\n2,m,a,b,0\n",
        "user,video,left,right,winner\n1,m,a,b,a\n1,m,a,b,b\n1,m,a,c,a\n2,m,b,a,a\n",
    ],
)
def test_every_choice_counts_even_of_a_pair_that_was_asked_twice(tmp_path, text):
    (tmp_path / "v.csv").write_text(text)
    votes = api.read_votes(tmp_path / "v.csv")
    assert list(zip(votes.subject, votes.hrc, votes.against, votes.score, strict=True)) == CHOICES
    assert set(votes.kind) == {"test"} and not votes.attrs["notes"]
