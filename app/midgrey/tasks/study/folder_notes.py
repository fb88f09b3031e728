"""A survey of a folder of clips, in sentences for the operator."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from textwrap import shorten

from midgrey.files import write_text
from midgrey.study.clip_folder.survey import MEASURED, FolderSurvey
from midgrey.study.settings import REFERENCE
from midgrey.video.scaling import FILTER
from midgrey.words import counted, listed

NOTES_FILE = "clip-notes.txt"

_LONGEST_PARAGRAPH = 800
_CONFORMING = {
    "size": f"scaled to the source's size, with the {FILTER} filter",
    "rate": "shown at the source's frame rate, by time stamps",
    "length": "fitted to the source's length, by a few frames",
}
_FAR_FROM_TARGET = 0.2


def survey_notes(survey: FolderSurvey, for_matrix: bool = False) -> list[str]:
    """What was turned on, what is uncertain, and every file that was left out.

    `for_matrix` omits what a matrix of the clips shows by itself: the ranks, and the notes on single files.
    """
    notes = [] if for_matrix else ["The ranks of the sources and of the HRCs are guesses. Check them."]
    if absent := len(survey.sources) * (len(survey.hrcs) + 1) - len(survey.clips):
        notes.append(f"Pairs of the matrix that have no clip, and are left out: {absent}.")
    notes += turned_on_notes({measure: len(files) for measure, files in survey.needs.items()})
    if survey.standard:
        notes.append(f"By their sizes the clips are {survey.standard} Big YUV. Play one to be sure.")
    notes += _range_notes(survey)
    if off := [
        row.file
        for row in survey.clips
        if row.bitrate
        and abs(float(row.extras.get(MEASURED, row.bitrate)) / row.bitrate - 1) > _FAR_FROM_TARGET
    ]:
        notes.append(
            f"The bit rate in the name is over {_FAR_FROM_TARGET:.0%} from the stream's in "
            f"{counted(len(off), 'clip')}, such as {off[0]}. The table's bitrate is the name's: "
            f"to use the stream's, copy the column {MEASURED} over it."
        )
    resited = sum(bool(row.hint.siting) and row.hrc == REFERENCE for row in survey.clips)
    siting = [siting_note(resited)] if resited else []
    if for_matrix:
        return notes + siting
    doubts = [(each.file, each.why) for each in survey.doubts if each.chosen]
    notes += _by_reason("Check", [*doubts, *survey.warnings.items()])
    notes += left_out_notes(survey)
    if any(not each.chosen for each in survey.doubts):
        notes.append("To say which source such a clip has, add a row for it to the table.")
    return notes + siting


def turned_on_notes(counts: dict[str, int]) -> list[str]:
    """A sentence for each measure that was turned on, given how many clips need it."""
    return [
        f'Turned on "{measure}" in material.conform: {counted(count, "clip")} will be {_CONFORMING[measure]}.'
        for measure, count in counts.items()
    ]


def siting_note(sources: int) -> str:
    """The sentence that says that the chroma siting of so many sources was settled."""
    return (
        f"Chroma is taken as sited left, as in the encodes, in {counted(sources, 'Y4M source')} tagged C420jpeg. "
        "FFmpeg writes that tag where it knows no better."
    )


def left_out_notes(survey: FolderSurvey) -> list[str]:
    """Every file that was left out, with the reason."""
    return _by_reason("Left out", survey.left_out.items())


def in_brief(notes: list[str], study_folder: Path) -> str:
    """The notes as one paragraph for the console. Where that is long, it is cut, and a file has them whole."""
    text = " ".join(notes)
    if len(text) <= _LONGEST_PARAGRAPH:
        return text
    write_text(study_folder / NOTES_FILE, "\n".join(notes) + "\n")
    return f"{shorten(text, _LONGEST_PARAGRAPH, placeholder='…')} The rest is in {NOTES_FILE}, in the study's folder."


def _range_notes(survey: FolderSurvey) -> list[str]:
    if not survey.hdr:
        return []
    ranges = Counter(survey.hdr.get(row.file, "sdr").upper() for row in survey.clips)
    if len(ranges) == 1:
        notes = [f"The clips are {min(ranges)}. Set the monitor to that, and say so on the Room page."]
    else:
        counts = listed(f"{counted(count, 'clip')} of {name}" for name, count in ranges.most_common())
        rarest = ranges.most_common()[-1][0]
        odd = next(row.file for row in survey.clips if survey.hdr.get(row.file, "sdr").upper() == rarest)
        notes = [f"A monitor shows one range, but there are {counts}, such as {odd}. Check their transfers."]
    if given := [row.file for row in survey.clips if row.hint.transfer]:
        notes.append(
            f"The table gives the transfer of {counted(len(given), 'clip')} with no tags, such as {given[0]}, "
            "from the file's name or its source's other clips."
        )
    return notes


def _by_reason(opening: str, reasons: Iterable[tuple[str, str]]) -> list[str]:
    files: dict[str, list[str]] = {}
    for file, reason in reasons:
        files.setdefault(reason.rstrip("."), []).append(file.encode(errors="replace").decode())
    return [f"{opening} {listed(names, len(names))}: {reason}." for reason, names in files.items()]
