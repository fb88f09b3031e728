from support.console import quick_study
from support.studies import make_study, read_csv, simulate


def listed(page):
    return [(str(number), source, hrc) for number, _, source, hrc, _ in page.trials.rows]


def planned(folder, session):
    rows = read_csv(folder / "plan.csv")
    return [(row["trial"], row["source"], row["hrc"]) for row in rows if row["session"] == str(session)]


def test_each_session_is_listed_as_in_plan_csv_and_can_be_drawn_again(open_console, tmp_path):
    timing = {"gap": 2, "vote": 6}
    make_study(tmp_path, sources=4, hrcs=3, frames=8, rate="1", design={"sessions": 2}, timing=timing)
    console = open_console(tmp_path)
    page = console.open("plan")
    assert [row[-1] for row in page.sessions.rows] == ["4 min 36 s"] * 2  # 6 × 46 s
    console.click_cell(page.sessions, 1, 0)
    assert listed(page) == (before := planned(tmp_path, 2))
    console.click("Shuffle again")
    console.click("Shuffle")
    assert listed(page) == planned(tmp_path, 2) != before


def test_a_rule_that_cannot_be_met_says_by_how_much(open_console, tmp_path):
    console = open_console(make_study(tmp_path, sources=1, hrcs=3).folder)
    console.open("plan")
    assert "Trials between two of one source\nat least 1: relaxed by 1\n0" in console.text()


def test_the_results_give_the_mean_votes_of_the_export(open_console, tmp_path):
    console = open_console(simulate(quick_study(tmp_path, sources=2, seats=3)).folder)
    page = console.open("results")
    console.click("Export")
    votes = read_csv(tmp_path / "export" / "votes.csv")
    assert page.votes.value.text() == "24"
    assert "simulated" in console.text()
    assert len(page.conditions.rows) == 4
    for source, hrc, viewers, _, processed, _ in page.conditions.rows:
        scores = [
            float(v["score"])
            for v in votes
            if (v["source"], v["hrc"], v["shown"]) == (source, hrc, "processed")
        ]
        assert viewers == 3
        assert abs(float(processed) - sum(scores) / 3) < 0.11
