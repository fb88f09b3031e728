"""Damaged vote and model files give a result or a clear error."""

import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from midgrey import api
from midgrey.errors import MidgreyError
from support import panels

pytestmark = pytest.mark.filterwarnings("error")

VOTE_FILES = [
    "Subject Number\tSTAB:S1HRC2\tSTAB:S1HRC2\tS1HRC2\tS1HRC2\ta_b\ta_b\n"
    "\tsource\tprocess\tsource\tprocess\tprocess\tsource\n"
    "111011\t9\t8\t95.1\t62.3\t1\t20\n111021\t9\t8\t88\tNaN\t3\t40\n",
    "SORTED SOURCE\nSubject Number\tTape\tAge\tGender\tS1HRC1\tS1HRC2\n1001\t01\t27\t2\t78.0\t53.5\n"
    "2001\t01\t27\t2\t70\t50\n",
    "Lab number: 1\nMin vote: 0\nMax vote: 100\nPresentation: 1\tTest condition: ref\tProgram segment: a\n"
    "Time Code\t1\t2\n00:00:00:12\t5\t6\n00:00:01:00\t7\t8\nPresentation: 2\tTest condition: x\tProgram segment: a\n"
    "00:00:01:12\t5\t6\n00:00:02:00\t7\t9\n",
    "clip\toffset\t1\t2\nT_a_ref\t1\t50\t60\nT_a_ref\t2\t50\t60\nT_a_x\t1\t40\t30\nT_a_x\t2\t45\t35\n",
    "subject,kind,source,hrc,shown,offset,score\n1,test,a,x,source,,80\n1,test,a,x,processed,,50\n2,test,a,x,source,,70\n",
    "src,1,1,2\nhrc,1,2,1\n101,4,3,2\n201,5,3,1\n",
]
MODEL_FILES = [
    "".join(f"T_scene1_hrc{h} {k} 0.{h * k} 7\n" for h in (1, 2) for k in (1, 2, 3)),
    "source,hrc,psnr,vmaf\nscene1,hrc1,30,80\nscene1,hrc2,31,85\nscene1,hrc3,35,90\n",
]
PIECES = st.sampled_from(
    ["", "\t", "\n", ",", " ", '"', "NaN", "0", "-1", "1e308", "1e-320", "999999999999", "ref", "source", "_", "#",
     "REP:", "offset", "subject", "00:00:00:00", "Time Code", "Presentation:", "²"]
) | st.text(max_size=3)  # fmt: skip


@st.composite
def damaged(draw, samples):
    parts = re.split(r"([\t\n, ])", draw(st.sampled_from(samples)))
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(parts)))
        parts[start : start + draw(st.sampled_from([0, 1, 1, 2, 8, 99]))] = [draw(PIECES)]
    return "".join(parts).encode()


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "file.dat"


@pytest.fixture(scope="module")
def analysis():
    return api.analyze(panels.traces(panels.true_traces(1, 3, 3), [0, 0, 0]))


@settings(max_examples=50)
@given(data=damaged(VOTE_FILES) | st.binary(max_size=40))
def test_vote_files(path, data):
    path.write_bytes(data)
    with suppress(MidgreyError):
        scores = api.analyze(api.read_votes(path)).scores
        assert len(scores) and np.isfinite(scores[["mean", "recovered"]].to_numpy()).all()
        assert (scores.sd.notna() | (scores.note != "")).all()


@settings(max_examples=25)
@given(data=damaged(MODEL_FILES) | st.binary(max_size=40), fit=st.sampled_from(["linear", "logistic"]))
def test_model_files(path, analysis, data, fit):
    path.write_bytes(data)
    with suppress(MidgreyError):
        metrics = api.evaluate(analysis, api.read_models(path), fit).metrics
        assert np.isfinite(metrics.rmse).all()
        assert (metrics.loc[:, "pearson":"resolving_power"].notna().all(axis=1) | (metrics.note != "")).all()
