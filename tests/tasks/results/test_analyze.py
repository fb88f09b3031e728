import csv
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest

from midgrey.errors import MidgreyError
from midgrey.progress import Cancelled
from midgrey.report.results.drawing import OPENING
from midgrey.tasks.results.analyze import analyze
from support import panels
from support.commands import midgrey

pytestmark = pytest.mark.filterwarnings("error")


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.texts = [], [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name.endswith(("src", "href"))]

    def handle_data(self, data):
        self.texts.append(data)


def header(path):
    return path.read_text(encoding="utf-8").partition("\n")[0]


@pytest.fixture
def votes(tmp_path):
    panels.single_scores(labs=(3,)).to_csv(tmp_path / "votes.csv", index=False)
    return tmp_path / "votes.csv"


def test_the_command_writes_the_tables_and_a_page_that_needs_nothing_else(tmp_path):
    panels.single_scores(labs=(5, 6)).to_csv(tmp_path / "two labs.csv", index=False)
    out = tmp_path / "résultats" / "March"
    done = midgrey("analyze", tmp_path / "two labs.csv", "--out", out, "--screening", "none", "--needed", 6)
    assert "HRC 3 scored best" in done.stdout and "lab 1 needs 1 more" in done.stdout
    assert header(out / "scores.csv").startswith("source,hrc,offset,measure,n,mean,sd,ci95,recovered")
    assert re.search(
        r"^1,1,,score,11,(\d+\.\d{4,},){4},\d+\.\d{4,}$", (out / "scores.csv").read_text(), re.MULTILINE
    )
    assert header(out / "viewers.csv").startswith("subject,lab,rejected,reason,bias,inconsistency")
    assert "\n101,1,false," in (out / "viewers.csv").read_text()
    assert (len(pd.read_csv(out / "labs.csv")), len(pd.read_csv(out / "anova.csv"))) == (1, 7)
    page = Page(out / "report.html")
    assert all(link.startswith("#") for link in page.links) and "script" not in page.tags
    assert {file.stem for file in (out / "figures").iterdir()} == {
        "hrcs",
        "heat_map",
        "differences",
        "viewers",
        "labs",
    }
    assert page.tags.count("svg") == 5 and page.texts.index("Findings") < page.texts.index("Scores")


def test_the_evaluate_command_on_traces(tmp_path):
    truth = panels.true_traces(2, 3)
    panels.traces(truth, [0, 0, 1]).assign(shown="processed").to_csv(tmp_path / "votes.csv", index=False)
    (tmp_path / "sharp.txt").write_text(panels.model_lines(truth, lead=3))
    (tmp_path / "blunt.txt").write_text(
        panels.model_lines(truth, noise=9) + "RRNRTV625_other_hrc1 1 0.5 7 0.5\n"
    )
    done = midgrey(
        "evaluate", "votes.csv", "blunt.txt", "sharp.txt", "--out", "out", "--fit", "logistic", cwd=tmp_path
    )
    assert done.stdout.startswith("sharp predicts the viewers best")
    assert "blunt.txt: model blunt names 1 clip with no votes" in done.stderr
    columns = "model,measure,n,rmse,pearson,spearman,outlier_ratio,kappa,resolving_power,shift"
    assert header(tmp_path / "out" / "metrics.csv").startswith(columns)
    metrics = pd.read_csv(tmp_path / "out" / "metrics.csv").set_index(["model", "measure"])
    assert len(metrics) == 6 and metrics["shift"]["sharp", "difference"] == 3
    assert {"traces", "models", "classification"} < {
        file.stem for file in (tmp_path / "out" / "figures").iterdir()
    }


def test_a_wrong_call_and_a_fault_have_their_own_status(tmp_path):
    midgrey("analyze", "votes.csv", "--out", tmp_path, "--screening", "strict", status=2)
    assert (
        "absent.csv"
        in midgrey("analyze", tmp_path / "absent.csv", "--out", tmp_path / "out", status=1).stderr
    )
    assert not (tmp_path / "out").exists()


def test_names_stay_text_in_the_page_the_plots_the_tables_and_the_workbook(tmp_path):
    names = {"1": "<script>x</script>", "2": "=1+2", "3": r"$\bad{$ 東京 &amp;", "4": "a\tb\x07"}
    votes = panels.single_scores(labs=(2, 2))
    votes.replace({"source": names, "hrc": names, "lab": names}).to_csv(tmp_path / "votes.csv", index=False)
    analyze([tmp_path / "votes.csv"], tmp_path / "out")
    page = Page(tmp_path / "out" / "report.html")
    assert "script" not in page.tags and set(names.values()) <= set(page.texts)
    drawn = {
        text.strip()
        for text in ElementTree.parse(tmp_path / "out" / "figures" / "heat_map.svg").getroot().itertext()
    }
    assert {names["1"], names["2"], names["3"]} <= drawn
    with (tmp_path / "out" / "scores.csv").open(encoding="utf-8", newline="") as file:
        assert {row["source"] for row in csv.DictReader(file)} == {
            names["1"],
            "'=1+2",
            names["3"],
            names["4"],
        }
    cells = [
        cell for row in openpyxl.load_workbook(tmp_path / "out" / "analysis.xlsx")["scores"] for cell in row
    ]
    assert {cell.data_type for cell in cells if cell.value == "=1+2"} == {"s"}


@pytest.mark.parametrize(
    "text",
    [
        "subject,source,hrc,shown,score\n1,a,x,source,80\n1,a,x,processed,50\n1,b,y,source,80\n1,b,y,processed,70\n",
        "name,1,2,3\npark,3,3,3\n",
        "subject,lab,source,hrc,offset,score\n1,A,a,x,1,50\n2,B,a,x,1,50\n3,B,a,x,2,\n",
    ],
)
def test_the_least_of_tests_gets_a_report_with_no_nan(tmp_path, text):
    (tmp_path / "votes.csv").write_text(text)
    analyze([tmp_path / "votes.csv"], tmp_path / "out")
    words = " ".join(Page(tmp_path / "out" / "report.html").texts)
    assert "scored" in words and not re.search(r"\b(nan|inf|None,|<NA>)\b", words)


def test_other_files_stay_and_an_earlier_plot_goes(tmp_path, votes):
    kept = [
        panels.write_rows(tmp_path / "out" / name, [["mine"]]) for name in ("notes.txt", "figures/traces.svg")
    ]
    stale = panels.write_rows(tmp_path / "out" / "figures" / "labs.svg", [[OPENING]])
    analyze([votes], tmp_path / "out")
    assert [file.read_text() for file in kept] == ["mine\n"] * 2 and not stale.exists()


def test_the_tables_of_an_earlier_evaluation_stay_with_a_warning(tmp_path, votes):
    out = tmp_path / "out"
    assert "earlier evaluation" not in midgrey("analyze", votes, "--out", out).stderr
    tables = [
        panels.write_rows(out / f"{name}.csv", [["model"]])
        for name in ("metrics", "systems", "classification")
    ]
    assert "earlier evaluation" in " ".join(midgrey("analyze", votes, "--out", out).stderr.split())
    assert all(table.exists() for table in tables)


def test_an_input_or_a_list_of_viewers_is_never_overwritten(tmp_path, votes):
    with pytest.raises(MidgreyError, match=r"scores\.csv: the results would overwrite"):
        analyze([votes.rename(tmp_path / "scores.csv")], tmp_path)
    panels.write_rows(tmp_path / "out" / "viewers.csv", [["subject", "group", "seat"]], ",")
    with pytest.raises(MidgreyError, match=r"viewers\.csv: the results would overwrite"):
        analyze([tmp_path / "scores.csv"], tmp_path / "out")


def test_results_are_whole_or_absent(tmp_path, votes):
    def cancel(label, done):
        if label == "Drawing the plots":
            raise Cancelled

    out = panels.write_rows(tmp_path / "out" / "scores.csv", [["earlier"]]).parent
    with pytest.raises(Cancelled):
        analyze([votes], out, progress=cancel)
    (out / "report.html").mkdir()
    with pytest.raises(MidgreyError, match=r"report\.html"):
        analyze([votes], out)
    assert {file.name: file.read_text() for file in out.rglob("*") if file.is_file()} == {
        "scores.csv": "earlier\n"
    }


def test_earlier_verdicts_are_not_taken_for_a_list_of_seats(tmp_path, votes):
    earlier = [["subject", "lab", "rejected"], [1, "Seattle", "false"]]
    verdicts = panels.write_rows(tmp_path / "out" / "viewers.csv", earlier, ",")
    analyze([votes], verdicts.parent)
    assert "inconsistency" in header(verdicts)
