from midgrey.record import read
from midgrey.record.file import reading
from midgrey.room import monitors
from support.commands import midgrey
from support.monitors import GOOD
from support.studies import make_study, read_csv


def test_a_session_on_paper_runs_at_a_fixed_pace_and_its_marks_are_exported(tmp_path, screen):
    study, room = tmp_path / "study", tmp_path / "room.toml"
    make_study(study, sources=2, groups=2, seats=2, design={"sessions": 2})
    room.write_text("paper = [1, 2]\n")
    verified = monitors.add("Left", GOOD, room)
    midgrey("run", study, "--group", 2, "--room", room, "--yes", env=screen.env)

    lines, expected = ["subject,part,trial,A,B"], {}
    for trial in (row for row in read_csv(study / "plan.csv") if row["session"] == "2"):
        for subject in (3, 4):
            marks = {"S": 90 + subject, "P": 20 * int(trial["source"]) + 5 * int(trial["hrc"]) + subject}
            lines.append(
                f"{subject},1,{trial['trial']}," + ",".join(str(marks[clip]) for clip in trial["order"])
            )
            for shown in ("source", "processed"):
                expected[f"1020{subject}{subject - 2}", trial["source"], trial["hrc"], shown] = marks[
                    shown[0].upper()
                ]
    (tmp_path / "marks.csv").write_text("\n".join(lines))
    assert midgrey("enter", study, tmp_path / "marks.csv").stdout == "Stored 8 new marks.\n"

    midgrey("export", study)
    votes = read_csv(study / "export/votes.csv")
    assert {(v["subject"], v["source"], v["hrc"], v["shown"]): float(v["score"]) for v in votes} == expected
    with reading(study) as record:
        (run,) = read.runs(record)
    assert [each["id"] for each in run.details["monitors"]] == [verified.id]
