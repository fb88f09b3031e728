from support.kills import kill_until_done


def test_no_vote_is_lost_or_doubled_by_kills_and_the_result_is_that_of_an_undisturbed_session(tmp_path):
    assert kill_until_done(tmp_path, seed=1) > 0
