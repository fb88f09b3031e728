"""The keys of study.toml. A preset is a file of the same keys, which study.toml overrides."""

from collections import Counter
from pathlib import PurePosixPath
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from midgrey import limits
from midgrey.errors import MidgreyError
from midgrey.study import analysis_defaults as defaults
from midgrey.study.forms import Forms
from midgrey.study.toml_files import Table
from midgrey.video.formats import FormatHint, Siting, Transfer

REFERENCE = "ref"
"""The HRC of a source that is shown unprocessed."""

Name = Annotated[str, Field(pattern=r"^[^\x00-\x1f]+$", max_length=200)]
Count = Annotated[int, Field(ge=0, le=100)]
Pair = tuple[str, str]


def as_number(name: str) -> int | str:
    """A name as study.toml would write it: 7 is a number, 07 is not."""
    return int(name) if name.isascii() and name.isdigit() and str(int(name)) == name else name


class Material(Table):
    """The settings that name a study's sources and HRCs, and say where their clips are."""

    sources: tuple[Name, ...] = Field((), max_length=limits.SOURCES, description="Hardest to code first")
    hrcs: tuple[Name, ...] = Field((), max_length=limits.HRCS, description="Worst first")
    training: tuple[Name, ...] = Field((), max_length=limits.SOURCES, description="Sources for training only")
    reference: str = Field("clips/src{source}_ref.yuv", description="Where a source's clip is")
    processed: str = Field("clips/src{source}_hrc{hrc}.yuv", description="Where a processed clip is")
    clips: str | None = Field(None, description="A table of the clips, in place of the two patterns")
    conform: tuple[Literal["size", "rate", "length"], ...] = Field(
        (), description="What may differ from the source's, and is then made to match it"
    )
    pairs: tuple[Pair, ...] | None = Field(None, description="A partial matrix; all pairs where absent")
    training_pairs: tuple[Pair, ...] | None = Field(None, description="The training clips that exist")
    trim: int = Field(0, ge=0, description="Frames left off each end of a clip")
    seconds: float | None = Field(None, gt=0, description="About how long a clip lasts, to size the sessions")
    format: str | None = Field(None, description="Headerless files: 625/50 or 525/60")
    size: str | None = Field(None, description="Headerless files: such as 1920x1080")
    rate: str | None = Field(None, description="Headerless files: frames a second")
    pixels: str | None = Field(None, description="Headerless files: FFmpeg's name, or v210")
    scan: str | None = Field(None, description="Overrides the clips' tags: progressive, tff or bff")
    matrix: Literal["bt601", "bt709", "bt2020"] | None = Field(None, description="Overrides the clips' tags")
    levels: Literal["limited", "full"] | None = Field(None, description="Overrides the clips' tags")
    siting: Siting | None = Field(None, description="Overrides the clips' tags: where chroma samples lie")
    transfer: Transfer | None = Field(None, description="Overrides the clips' tags, and converts nothing")
    sound: bool = Field(False, description="Play each clip's own track, or the WAV file of its name")
    sound_side: Literal["left", "right"] = Field("right", description="Whose sound plays, side by side")
    loudness: float | None = Field(
        None, ge=-60, le=-5, description="LUFS at which every clip plays; levels are unchanged where absent"
    )

    @property
    def hint(self) -> FormatHint:
        return FormatHint(
            self.format,
            self.size,
            self.rate,
            self.pixels,
            self.scan,
            self.matrix,
            self.levels,
            self.siting,
            self.transfer,
        )

    def clip_path(self, source: str, hrc: str, test: str) -> PurePosixPath:
        """A clip's path as study.toml gives it."""
        pattern = (self.reference if hrc == REFERENCE else self.processed).replace("\\", "/")
        return PurePosixPath(pattern.format(source=as_number(source), hrc=as_number(hrc), test=test))

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for key, names in (
            ("sources", self.sources),
            ("training", self.sources + self.training),
            ("hrcs", self.hrcs),
        ):
            if twice := [name for name, count in Counter(names).items() if count > 1]:
                raise _fault(
                    key, f"{twice[0]} is listed twice. A training source cannot be a test source too."
                )
        if REFERENCE in self.hrcs:
            raise _fault(
                "hrcs", f"{REFERENCE} stands for the source itself. Set design.hidden_reference instead."
            )
        for key, pairs, sources in (
            ("pairs", self.pairs, self.sources),
            ("training_pairs", self.training_pairs, self.training),
        ):
            for (source, hrc), count in Counter(pairs or ()).items():
                is_listed = source in sources and hrc in (*self.hrcs, REFERENCE)
                awaits_table = self.clips and not (self.sources and self.hrcs)
                if count > 1 or not (is_listed or awaits_table):
                    raise _fault(key, f"[{source}, {hrc}] stands twice, or its source or HRC is not listed.")
        for key, hrc, needed in (
            ("reference", REFERENCE, ["{source"]),
            ("processed", "1", ["{source", "{hrc"]),
        ):
            try:
                for source in ("1", *self.sources, *self.training):
                    self.clip_path(source, hrc, "test")
                for name in self.hrcs:
                    self.clip_path("1", name, "test")
            except (KeyError, ValueError, IndexError, AttributeError, TypeError) as error:
                raise _fault(key, "only {source}, {hrc} and {test} can stand in braces.") from error
            if lacking := [word for word in needed if word not in getattr(self, key)]:
                raise _fault(key, f"it needs {lacking[0]}}} in it, or several clips would be one file.")
        try:
            self.hint.validate()
        except MidgreyError as error:
            raise _fault(error.field or "size", str(error)) from error
        return self


class Design(Table):
    """The settings that decide the sessions, and the number and order of their trials."""

    sessions: int = Field(ge=1, le=limits.SESSIONS, description="Sessions that each viewer sits")
    stabilization: Count | Annotated[tuple[Count, ...], Field(min_length=1)] = Field(
        description="Trials that open each session: one number, or one for each session"
    )
    randomizations: int = Field(ge=1, le=limits.RANDOMIZATIONS, description="Different trial orders")
    repeats: Count = Field(0, description="Test trials shown again, to check each viewer's consistency")
    training_trials: Count = Field(4, description="Trials before a group's first session")
    hidden_reference: bool = Field(False, description="Show each source as a trial of its own")
    source_gap: int = Field(ge=0, le=8, description="Trials between two of one source, at least")
    hrc_run: int = Field(ge=0, le=8, description="One HRC in a row, at most (0: no rule)")
    order_run: int = Field(0, ge=0, le=8, description="SP or PS in a row, at most (0: no rule)")
    succession: Count = Field(0, description="Times one source may follow a given other (0: no rule)")
    session_orders: Literal["fixed", "rotated", "reversed"] = Field(
        description="How groups differ in the order of sessions: not, by codes 1 to 3, or by codes 4 to 6"
    )
    split_size: int = Field(0, ge=0, description="A full matrix this many square is shared by three labs")
    split_share: int | None = Field(None, ge=0, le=3, description="This lab's share of any matrix (0: all)")
    fit_to_material: bool = Field(
        False,
        description="Work out the sessions, their stabilization and each group's order from the material",
    )
    grades: int | None = Field(
        None, ge=0, description="The scale's categories, where the method has a choice (0: continuous)"
    )
    side_by_side: bool = Field(False, description="Show a trial's two clips together, and not in turn")
    half: Literal["whole", "left", "centre", "right"] = Field(
        "whole", description="Side by side: the part of each clip that is shown"
    )
    showings: int = Field(1, ge=1, le=2, description="Times that a trial's two clips are shown (2: DSIS II)")
    comparisons: int | None = Field(
        None, ge=1, description="Pairs of versions for each source; all where absent"
    )
    seed: int = Field(1, ge=0, lt=2**63, description="The same seed gives the same order")

    def stabilization_in(self, session: int) -> int:
        counts = (self.stabilization,) if isinstance(self.stabilization, int) else self.stabilization
        return counts[min(session, len(counts)) - 1]


class Timing(Table):
    """The settings for how long the parts of a trial, and the breaks, last."""

    gap: float = Field(2.0, ge=0, le=60, description="Seconds of grey before each clip")
    between: float | None = Field(
        None,
        ge=0,
        le=60,
        description="Seconds of grey between two clips that get one vote; the gap where absent",
    )
    vote: float = Field(6.0, ge=0, le=600, description="Seconds of grey that close a trial")
    until_confirmed: bool | None = Field(
        None, description="Move on once every seat has confirmed; as the method has it where absent"
    )
    stabilization: float = Field(
        20.0, gt=0, description="Continuous methods: seconds of a stabilization clip"
    )
    still: float = Field(8.0, gt=0, le=3600, description="Seconds for which a still image is held")
    break_minutes: float = Field(0, ge=0, description="The shortest break between sessions")
    session_minutes: float = Field(30, gt=0, description="The longest session")
    training_minutes: tuple[float, float] | None = Field(None, description="The least and most training")


class Picture(Table):
    """The settings for how the picture is seen: its surround, its border and the viewing distance."""

    grey: int = Field(79, ge=16, le=235, description="The 8-bit video code of mid grey")
    border: int = Field(0, ge=0, le=200, description="Pixels masked at each edge of the picture")
    viewing_distance: float = Field(gt=0, description="In picture heights")


class Panel(Table):
    """The settings for how many viewers a test needs, and what it asks of them."""

    needed: int = Field(ge=1, description="Valid viewers that the test plan asks for")
    failed_votes: int | None = Field(None, ge=0, description="Failed votes allowed in one session")
    acuity: float = Field(1.0, gt=0, description="The least visual acuity: 1.0 is 20/20")
    rest_months: int = Field(4, ge=0, le=120, description="Months since a viewer's last test, at least")
    seats_per_monitor: int = Field(3, ge=1, le=9, description="Seats that face one monitor")


class Files(Table):
    """The settings for the exported .dat files."""

    subject_number: str = Field(description="Built from {lab}, {range}, {order}, {subject} and {position}")
    last_subject: int = Field(ge=1, description="The highest subject that the number can hold")
    subject_columns: tuple[
        Literal["Lab Number", "Subject Number", "Tape Number", "Month", "Day", "Year", "Age", "Gender"], ...
    ] = Field(description="The headings of subjects.dat")
    year_digits: Literal[2, 4] = Field(description="In subjects.dat")
    layout: Literal["plain", "test-plan"] = Field(
        "plain", description="Of the .dat files: plain, or as the plan draws them"
    )
    sorted_title: str = Field(
        "SORTED {measure}", pattern=r"^[ -~]+$", description="Heads a sorted file in the plan's layout"
    )

    @model_validator(mode="after")
    def _numbers_viewers_apart(self) -> Self:
        try:
            one, two = (
                self.subject_number.format(lab=1, range=0, order=1, subject=n, position=1) for n in (1, 2)
            )
        except (KeyError, ValueError, IndexError, AttributeError, TypeError):
            one = two = ""
        if one == two or not (one.isascii() and one.isalnum()):
            raise MidgreyError(
                "files.subject_number: it needs {subject}, and may hold letters, digits, {lab}, {range}, "
                "{order} and {position}.",
                "files.subject_number",
            )
        return self


class Backups(Table):
    """The settings for the record's backups."""

    keep: int = Field(10, ge=2, le=1000, description="How many backups are kept, in each folder")
    folder: str | None = Field(None, description="A second folder for backups, such as a network share")


class Analysis(Table):
    """The settings for how a study's votes are screened and scored."""

    screening: defaults.Screening = Field(defaults.SCREENING, description="Which viewers count")
    reference_removal: defaults.ReferenceRemoval = Field(
        defaults.REFERENCE_REMOVAL, description="Traces: source − processed, or NTIA's crushed score"
    )
    first_offset: int = Field(
        defaults.OPENING + 1, ge=1, description="Traces: the first sample of a clip that counts"
    )
    clip_offsets: tuple[int, ...] = Field((), description="Traces: the samples read as clip scores")
    max_delay: int = Field(
        defaults.MAX_DELAY, ge=0, le=20, description="Traces: samples by which a viewer may be shifted"
    )
    window: int = Field(defaults.WINDOW, ge=1, description="Screening traces: samples in a window")
    shift_limit: float = Field(
        defaults.SHIFT_LIMIT, gt=0, le=1, description="Screening traces: share of windows off to one side"
    )
    inversion_limit: float = Field(
        defaults.INVERSION_LIMIT, gt=0, le=1, description="Screening traces: share off to both sides"
    )
    equal_z: float = Field(
        defaults.EQUAL_Z, gt=0, description="The |z| below which viewers call two clips equal"
    )
    crush: bool = Field(False, description="Crush DV above the top of the scale")
    correlation_cap: float = Field(
        0, ge=0, le=1, description="Correlation screening: the highest threshold; 0 is the usual one"
    )
    clip_correlation: float = Field(
        defaults.CLIP_CORRELATION, ge=0, le=1, description="P.913 screening: the limit over clips"
    )
    hrc_correlation: float = Field(
        defaults.HRC_CORRELATION, ge=0, le=1, description="P.913 screening: the limit over HRCs"
    )


class Statistics(Table):
    """The settings for measuring the clips' statistics."""

    search_x: int = Field(16, ge=1, le=64, description="Pixels that the motion search reaches")
    search_y: int = Field(8, ge=1, le=32, description="Field lines that the motion search reaches")


class Alignment(Table):
    """How far a processed clip may differ from its source. An absent limit is not judged."""

    delay: int | None = Field(None, ge=0, description="Frames")
    shift_x: float | None = Field(None, ge=0, description="Pixels")
    shift_y: float | None = Field(None, ge=0, description="Lines")
    chroma_shift: float | None = Field(None, ge=0, description="Luma pixels, chroma against luma")
    drift: float | None = Field(None, ge=0, description="Pixels, the start against the end")
    stretch: float | None = Field(None, ge=0, description="Pixels across the picture")
    peak_level: float | None = Field(None, ge=0, description="Per cent of the black to white range")
    black_level: float | None = Field(None, ge=0, description="Per cent of the black to white range")
    chroma_level: float | None = Field(None, ge=0, description="Per cent of the chroma range")
    crop_x: int | None = Field(None, ge=0, description="Pixels")
    crop_y: int | None = Field(None, ge=0, description="Lines")
    dropped_frames: int | None = Field(None, ge=0, description="Frames dropped or repeated")


class Settings(Table):
    """All the settings of a study: study.toml laid over its preset."""

    name: Name = Field(description="The test's name, as it stands in the files")
    preset: str = Field(description="The test plan")
    method: str = Field(description="The voting method")
    lab: int = Field(1, ge=1, le=99, description="This lab's number")
    range: Literal["low", "high"] = Field("low", description="The quality range of a Phase I test")
    tape: int = Field(1, ge=0, le=9999, description="The tape number in the .dat files")
    language: str = Field("en", description="The language of the scales and the viewers' pages")
    instructions: str | None = Field(None, description="A text file that replaces the instructions")
    material: Material = Material()
    design: Design
    timing: Timing = Timing()
    picture: Picture
    viewers: Panel
    forms: Forms = Forms()
    files: Files
    backups: Backups = Backups()
    analysis: Analysis = Analysis()
    statistics: Statistics = Statistics()
    alignment: Alignment = Alignment()
    descriptions: dict[str, dict[str, str]] = Field({}, alias="register")
    """For each source, the descriptive columns of the BT.1210 register."""


def _fault(key: str, cause: str) -> MidgreyError:
    return MidgreyError(f"material.{key}: {cause}", f"material.{key}")
