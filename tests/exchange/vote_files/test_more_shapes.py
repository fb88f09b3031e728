"""Shapes of public data sets and tools, and of spreadsheets. The votes are made up, and the same in each."""

import json

import pytest

from support.vote_shapes import (
    CLIPS,
    GRADES,
    MEANS,
    VIEWERS,
    VOTES,
    by_stimulus,
    by_viewer,
    by_vote,
    means,
    read,
)

QUESTIONS = ",".join(f"How good is the picture? [{clip}]" for clip in CLIPS.split(","))
SHAPES = {
    "live_hfr.csv": by_stimulus(
        ",Subject1,Subject2,Subject3,Subject4,Subject5,Subject6", "{n}{src}_crf_{h}_24fps,{votes},-1.0"
    ),
    "avt_per_user.csv": by_stimulus(
        "video_name,user1,user2,user3,user4,user5", "{src}_{h}00kbps_h264.mp4,{votes}"
    ),
    "avrate_voyager.csv": by_vote(
        "rating,rating_type,stimuli_ID,stimuli_file,timestamp,user_ID\n-1,user_registered,-1,,2026-03-02,1",
        "{vote},radio,{n},./stimuli/{name}.mp4,2026-03-02 10:0{n}:0{v},{v}",
    ).replace(",", ";"),
    "p910_hashed.csv": by_vote(
        "workerid_hash,file,condition_num,vote", "w_{v}7,http://x/{name}.mp4,{h},{vote}"
    ),
    "p910_in_a_browser.csv": by_vote(
        "ParticipantID,VideoIndex,Filename,Rating,Timestamp,ResponseTime",
        "P{v},{v}{n},{name}.mp4,{vote},2026-03-02T10:0{n}:0{v}Z,1{v}{n}0",
    ),
    "mushra_normalised.csv": by_vote(
        "score,condition,item,subject,dataset_type", "{vote},{hrc},{src},{v},clean"
    ),
    "mushra_with_names.csv": by_vote(
        "session_test_id,name,email,session_uuid,trial_id,rating_stimulus,rating_score,rating_time",
        "t,Name {v},n{v}@lab,u{v},{src},{hrc},{vote},90{n}",
    ),
    "repetitions.py": "import os\nfolder = os.environ['CLIPS']\n"
    "ref_videos = [{'content_id': 0, 'content_name': 'all', 'path': folder + '/all.png'}]\ndis_videos = [\n"
    + "".join(
        f"dict(content_id=0, path=os.path.join(folder, '{s}{h}.png'), "
        f"os={ {f'v{n}': [x, 3] for n, x in enumerate(v)} }),"
        for (s, h), v in VOTES.items()
    )
    + "]",
    "google_form.csv": by_viewer(
        f"Timestamp,Email Address,How old are you?,{QUESTIONS},Any comments?",
        "3/2/2026 10:0{v}:00,p{v}@lab,2{v},{votes},",
        lambda vote: f"{vote} - {GRADES[vote]}",
    ),
    "microsoft_form.csv": by_viewer(
        f"ID,Start time,Completion time,Email,Name,{CLIPS}",
        "{v},3/2/26 10:0{v}:00,3/2/26 10:2{v}:00,anonymous,,{votes}",
        GRADES.get,
    ),
    "qualtrics.csv": by_viewer(
        "StartDate,Progress,Duration (in seconds),Finished,ResponseId,Q1,Q2,Q3,Q4\n"
        "Start Date,Progress,Duration (in seconds),Finished,Response ID,Rate one,Rate two,Rate three,Rate four\n"
        + ",".join(f'"{{""ImportId"":""{n}""}}"' for n in "abcdefghi"),
        "2026-03-02 10:0{v}:00,100,3{v}0,1,R_{v}x,{votes}",
    ),
    "merged_headings.csv": by_viewer("Test of March\n,mill,,quay,\nViewer,low,high,low,high", "{v},{votes}"),
    "merged_sources.csv": "Scene,Condition,Ann,Bob,Cy,Di,Ed\nmill,low,2,1,2,3,2\n,high,5,4,4,5,4\n"
    "quay,low,1,2,1,1,2\n,high,4,4,3,5,4\n",
    "rows_of_sums.csv": by_viewer(f"Observer,{CLIPS}", "O{v},{votes}")
    + ",,,,\nMean,2,4.4,1.4,4\nStd. dev.,0.7,0.5,0.5,0.7\n95% CI,0.6,0.5,0.5,0.6\nN,5,5,5,5\n",
    "r_row_names.csv": by_stimulus(VIEWERS, "{name},{votes}").replace(",", " "),
    "pivot_table.csv": by_stimulus(
        "Average of score,Column Labels,,,,,\nRow Labels,1,2,3,4,5,Grand Total",
        "{name},{votes},{mos}",
        "Grand Total,3,2.75,2.5,3.5,3,2.95",
    ),
    "german.csv": by_stimulus(
        "Nr.,Sequenz,Datenrate,VP 1,VP 2,VP 3,VP 4,VP 5,MW", "{n},{name},{h}500,{votes},{mos}"
    )
    .replace(",", ";")
    .replace(".", ","),
    "codec_and_rate.csv": by_vote(
        "participant,video,codec,bitrate,rt,response", "{v},{src},av1,{h}000,{v}{n}1,{vote}"
    ),
    "jspsych.json": json.dumps(
        [{"trial_type": "instructions", "subject_id": "1", "rt": 900}]
        + [
            {
                "trial_type": "video",
                "subject_id": str(v),
                "rt": 800 + v,
                "stimulus": [f"{s}_{h}.mp4"],
                "response": x,
            }
            for (s, h), votes in VOTES.items()
            for v, x in enumerate(votes, 1)
        ]
    ),
    "viewers_described.csv": by_stimulus(
        "Lab,A,A,A,B,B\nSubject,1,2,3,1,2\nAge,24,31,28,45,22\nGender,f,m,f,m,f", "{name}.avi,{votes}"
    ),
}


@pytest.mark.parametrize("name", SHAPES)
def test_the_shape_gives_the_votes_that_went_in(tmp_path, name):
    votes = read(tmp_path, SHAPES[name], name)
    assert means(votes) == MEANS
    assert votes.score[votes.kind == "test"].count() == 20
