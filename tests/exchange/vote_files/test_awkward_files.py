"""Other labs' files give the right means, a stated guess, or a refusal that names the true cause."""

import json
from pathlib import Path

import pytest

from midgrey import api
from midgrey.errors import MidgreyError
from support.vote_shapes import (
    CLIPS,
    MEANS,
    PLAIN,
    VIEWERS,
    VOTES,
    by_stimulus,
    by_viewer,
    by_vote,
    means,
    read,
    workbook,
)

SHARED = Path(__file__).parents[4] / "shared" / "data"
UNHEADED = by_stimulus(
    ",,,,,,,,,,MOS\nExperiment,SRC Num,HRC Num, File,SUBJECTS' RESULTS,,,,,,MOS",
    "1,{s},{h},{name}.avi,{votes},,{mos}",
)
SUMMARY = by_stimulus("Test,PVS,PooledDMOS,PooledDSTD,PSNR,ModelA", "1,{name},{mos},{sd},3{n}.2,0.{n}1")
HISTOGRAM = by_stimulus("image_name,c1,c2,c3,c4,c5,c_total,MOS,SD", "{name},{counts},5,{mos},{sd}")
CONTEXTS = by_vote("pvs_id,context,subject,rating", "{name},pc,S{v},{vote}") + by_vote(
    "", "{name},mobile,S{v},3"
)
DATA_SET = {
    "ref_videos": [
        {"content_id": src, "content_name": src, "path": f"{src}.yuv"} for src in ("mill", "quay")
    ],
    "dis_videos": [{"content_id": s, "path": f"{s}_{h}.yuv", "os": votes} for (s, h), votes in VOTES.items()],
}


@pytest.mark.parametrize(
    ("text", "guess"),
    [
        (PLAIN, ""),
        (by_stimulus("src_hrc,1,2,3,4,5", "{name},{votes}"), ""),
        (by_stimulus(f"video,{VIEWERS}\n,(1-5),(1-5),,,", "{name},{votes}"), ""),
        (
            by_vote("subject,clip,score", "{v},{name},{vote}").replace("1,mill_low", "1,ｍill_low."),
            "--keep-case",
        ),
        (by_stimulus(f"video,bitrate_mbps,{VIEWERS}", "{name},{h},{votes}"), "--column score=bitrate_mbps"),
        (by_stimulus(f"video,layer,{VIEWERS}", "{name},{h},{votes}"), "layer was not read"),
        (by_stimulus("video,ann,bob,cy,di,ed,Gewicht", "{name},{votes},{n}50"), "off the scale"),
        (by_stimulus("video,ann,bob,cy,di,ed,x", "{name},{votes},2.{n}3"), "finer steps"),
        (by_stimulus(f"video,{VIEWERS},MOS,SOS,NUM_SUBJ", "{name},{votes},{mos},{sd},5"), ""),
        (by_stimulus("video,ann,bob,cy,di,ed,Note", "{name},{votes},seen"), ""),
        (by_stimulus("", "{name},{votes}"), "no headings"),
        (by_stimulus("", "{votes}"), "--rows viewers"),
        (by_stimulus("Votes of March", "{votes}"), "no headings"),
        (by_viewer("", "{votes}").strip(), "--rows stimuli"),
        (by_stimulus(VIEWERS, "{votes}"), "counted off"),
        (
            by_stimulus(
                "File_Name,SRC,HRC,MOS,,Subjects-->,1,2,3,4,5", "{name},{src},{hrc},{mos},, ,{votes}"
            ),
            "",
        ),
        (UNHEADED, ""),
        (
            by_stimulus(
                ",Subject,1,2,3,4,5\n,,A,A,A,B,B\nfilename,scene,HD,HD,HD,HD,HD", "{name},{src},{votes}"
            ),
            "",
        ),
        (by_viewer(f"Timestamp,Participant,Age,{CLIPS}", "2026/03/02 10:0{v}:00,P{v},2{v},{votes}"), ""),
        (
            by_vote("rating,rating_type,user_ID,video_ID,video_name", "{vote},radio,{v},{n},['{name}.mkv']"),
            "",
        ),
        (by_vote("SRC_id,HRC_id,Tester_id,Score,Is_training", "{s}.0,{h}.0,100{v}.0,{vote}.0,False"), ""),
        (by_vote("HITId,workerid,file,short_file_name,vote", "H1,W{v},c/{name}.mp4,{name}.mp4,{vote}"), ""),
        (by_vote("age,session_uuid,trial_id,rating_stimulus,rating_score", "30,u{v},{src},{hrc},{vote}"), ""),
        (by_vote("who,video,score", "n{v},{name},{vote}"), "who was taken as the subject"),
        (
            by_vote("subject,source,hrc,score,is_training", "{v},mill,low,5,True")
            + by_vote("", "{v},{src},{hrc},{vote},False"),
            "",
        ),
        (by_vote("user,clip,vote,phase", "{v},{name},{vote},main") + "1,x,5,Practice\n", "--ignore phase"),
        (PLAIN + "training_1,5,5,5,5,5\n", "taken as training"),
        (
            by_vote("subject,source,hrc,score", "{v},{src},{hrc},{vote}").replace("1,mill", "1,Mill"),
            "mill and Mill",
        ),
        (
            by_stimulus(f"video,{VIEWERS},viewer6", "{name},{votes},-9999"),
            "-9999 was taken to mean not rated",
        ),
        (by_stimulus(f"video,{VIEWERS},viewer6", "{name},{votes},99"), "--missing none"),
    ],
)
def test_the_plain_means_and_only_the_guess_that_was_needed(tmp_path, text, guess):
    votes = read(tmp_path, text)
    assert means(votes) == MEANS
    assert votes.score[votes.kind == "test"].count() == 20
    guesses = " ".join(votes.attrs["guesses"])
    assert guess in guesses and bool(guess) == bool(guesses)


def test_a_first_row_of_distinct_marks_is_not_taken_for_viewers_numbers(tmp_path):
    assert means(read(tmp_path, "mill_low,24,31,38\nmill_high,88,79,73\n")) == [31, 80]
    assert means(read(tmp_path, "31,24,38\n88,79,73\n")) == [31, 80]
    assert means(read(tmp_path, "asset x,3,7,12\nmill_high,88,79,73\n", rows="stimuli")) == [80]


def test_minus_one_among_marks_is_not_rated_unless_the_user_says_so(tmp_path):
    text = "video,v1,v2,v3\na,20,-1,30\nb,-1,80,90\n"
    analysis = api.analyze(read(tmp_path, text))
    assert list(analysis.scores["mean"]) == [25, 85] and not analysis.lower_is_better
    assert read(tmp_path, text, missing="none").score.count() == 6
    assert read(tmp_path, "video,v1,v2,v3\na,0,-1,1\nb,-1,3,2\n").score.count() == 6  # differences


def test_zero_counts_with_a_question_until_it_is_named(tmp_path):
    text = "video,v1,v2,v3,v4\na,0,4,4,5\nb,2,2,0,2\n"
    votes = read(tmp_path, text)
    assert means(votes) == [3.25, 1.5] and "--missing 0" in votes.attrs["guesses"][0]
    assert means(read(tmp_path, text, missing=0)) == [4.333, 2]
    assert not read(tmp_path, text, scale=(0, 5)).attrs["guesses"]


def test_a_lone_code_is_refused_on_the_true_scale(tmp_path):
    text = PLAIN.replace("2,1,2,3", "2,-9999,2,3")
    with pytest.raises(MidgreyError, match=r"off the scale of 1 to 5.*--missing -9999"):
        read(tmp_path, text)
    assert means(read(tmp_path, text, missing=[-9999]))[0] == 2.25


def test_grades_of_a_comparison_are_higher_for_better(tmp_path):
    votes = read(tmp_path, "subject,source,hrc,rating\n1,m,low,-2\n2,m,low,-3\n1,m,high,2\n2,m,high,3\n")
    analysis = api.analyze(votes)
    assert (analysis.scale.bottom, analysis.scale.top, analysis.lower_is_better) == (-3, 3, False)
    assert "-3 to 3" in api.write_report(analysis, tmp_path).read_text().partition('id="findings"')[0]


def test_contexts_are_scored_apart_or_chosen(tmp_path):
    votes = read(tmp_path, CONTEXTS)
    assert means(votes) == [*MEANS, 3, 3, 3, 3] and "--where context=pc" in votes.attrs["guesses"][0]
    assert means(read(tmp_path, CONTEXTS, where={"context": "PC"})) == MEANS
    with pytest.raises(MidgreyError, match="no row has tv under context, which holds pc and mobile"):
        read(tmp_path, CONTEXTS, where="context=tv")


def test_a_second_round_is_a_repeat_and_no_context(tmp_path):
    text = by_vote("subject,clip,round,score", "{v},{name},first,{vote}") + by_vote("", "{v},{name},second,3")
    assert means(read(tmp_path, text)) == MEANS


def test_names_that_one_viewer_rated_in_both_cases_stay_two(tmp_path):
    assert means(read(tmp_path, "video,v1,v2\nclip_a,1,2\nclip_A,4,5\n")) == [1.5, 4.5]
    assert len(means(read(tmp_path, "subject,clip,score\n1,a,1\n2,A,4\n", keep_case=True))) == 2


@pytest.mark.parametrize(
    "text",
    [
        by_stimulus("video_name,quality_mos,quality_ci", "{name},{mos},{sd}"),
        by_stimulus("video,score", "{name},{mos}"),
        by_stimulus("video,Bad,Poor,Fair,Good,Excellent", "{name},{counts}"),
        by_stimulus("video,1,2,3,4,5", "{name},{counts}"),
        HISTOGRAM,
        SUMMARY,
    ],
)
def test_summaries_are_refused_as_such_but_their_means_can_judge_a_model(tmp_path, text):
    with pytest.raises(MidgreyError, match="holds no votes, only summaries"):
        read(tmp_path, text)
    assert means(read(tmp_path, text, means=True)) == MEANS


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_the_sheet_that_holds_votes_is_found_in_any_workbook(tmp_path, suffix):
    viewers = "subject,age,contrast\n1,20,1\n2,30,1\n"
    path = workbook(
        tmp_path / f"lab{suffix}",
        Summary=SUMMARY,
        People=viewers,
        t1=UNHEADED,
        t2=PLAIN.replace("5,4", "1,4"),
    )
    votes = api.read_votes(path)
    assert means(votes) == MEANS and "only the sheet t1 was read, though t2" in votes.attrs["guesses"][0]
    assert means(api.read_votes(path, sheet="T2")) != MEANS
    with pytest.raises(MidgreyError, match=r"no sheet 't3'.*Summary, People, t1 and t2"):
        api.read_votes(path, sheet="t3")


def test_sureal_s_hrcs_are_shared_by_the_sources_and_its_python_is_never_run(tmp_path):
    python = "".join(f"{name} = {value!r}\n" for name, value in DATA_SET.items())
    python += f"open({str(tmp_path / 'ran')!r}, 'w')\n"
    for name, text in {"set.json": json.dumps(DATA_SET), "set.py": python}.items():
        votes = read(tmp_path, text, name)
        assert means(votes) == MEANS and set(votes.hrc) == {"low", "high"}
    assert not (tmp_path / "ran").exists()
    with pytest.raises(MidgreyError, match="line 4 works the data out with code"):
        read(tmp_path, python + "dis_videos.pop()\n", "set.py")


def test_each_viewer_may_have_a_file_of_their_own(tmp_path):
    for viewer in range(5):
        lines = [f"{s}_{h},{votes[viewer]},2.{viewer}\n" for (s, h), votes in VOTES.items()]
        (tmp_path / f"p{viewer}.csv").write_text("VideoName,Rating,TimeUsed\n" + "".join(lines))
    assert means(api.read_votes(*sorted(tmp_path.glob("p*.csv")))) == MEANS


def test_unknown_headings_are_refused_with_the_option_that_reads_them(tmp_path):
    text = by_vote("wer,was,wie gut", "n{v},{name},{vote}")
    with pytest.raises(MidgreyError, match=r"a row a vote.*--column subject="):
        read(tmp_path, text)
    assert (
        means(read(tmp_path, text, column={"subject": "wer", "stimulus": "B", "score": "Wie Gut"})) == MEANS
    )
    with pytest.raises(MidgreyError, match=r"no column is headed 'werr'\. Did you mean wer\?"):
        read(tmp_path, text, column="subject=werr")


def test_the_user_s_word_on_a_column_or_a_cell_stands(tmp_path):
    text = by_stimulus(f"video,level,{VIEWERS}", "{name},2,{votes}")
    assert read(tmp_path, text, column="score=level").subject.nunique() == 6
    assert read(tmp_path, text, ignore=["level", "viewer5"]).subject.nunique() == 4
    assert means(read(tmp_path, PLAIN.replace("2,1,2,3", "2,skip,2,3"), missing="skip"))[0] == 2.25


def test_an_excluded_viewer_is_left_out_and_the_report_says_so(tmp_path):
    for analysis in (
        api.analyze(read(tmp_path, PLAIN.replace("2,1,2,3", "2,777,2,3"), exclude="viewer2")),
        api.analyze(read(tmp_path, PLAIN), exclude=["viewer2"]),
    ):
        assert set(analysis.scores.n) == {4} and "viewer2 was excluded" in " ".join(analysis.notes)
    with pytest.raises(MidgreyError, match="no subject 'viewer9'"):
        read(tmp_path, PLAIN, exclude="viewer9")


@pytest.mark.skipif(not SHARED.is_dir(), reason="the public data is not beside the checkout")
def test_public_files_as_their_publishers_saved_them():
    votes = api.read_votes(SHARED / "vqeg-hd1" / "hdtv1_results.csv")
    own = votes.score[(votes.source == "1") & (votes.hrc == "1")]
    assert (len(votes), round(own.mean(), 4), round(own.std(), 4)) == (168 * 24, 1.9167, 0.7755)
    choices = api.read_votes(SHARED / "pairs" / "lf_quality_pwcmps.csv")
    assert (len(choices), choices.subject.nunique(), choices.source.nunique()) == (26_580, 29, 14)
    assert list(choices.loc[1, ["hrc", "against", "score"]]) == ["NN_7", "DQ_7", 0]
