"""What every voting method is asked, and the answers that most of them share."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import ClassVar, Literal

from midgrey.errors import MidgreyError
from midgrey.study.conditions import Condition, matrix_pairs, training_span
from midgrey.study.languages import Words
from midgrey.study.logs import SliderLog
from midgrey.study.plan import Kind, Trial
from midgrey.study.scale import Scale
from midgrey.study.seeded_random import SeededRandom
from midgrey.study.settings import Design, Settings
from midgrey.study.timeline import Clips, Segment, TrialTimeline, Voting
from midgrey.study.voting import SAMPLE_SECONDS, Question, Vote, sample_count
from midgrey.video.clip import Clip, LengthOnly
from midgrey.video.side_by_side import Half


class Method(ABC):
    """One way of showing trials and taking votes, set up by a study's settings.

    A method gives its names and its `segments`. Whatever it leaves alone is that of a single clip with one
    question on a continuous scale of quality. All else in Midgrey is derived from these answers.
    """

    abbreviation: ClassVar[str]
    title: ClassVar[str]
    summary: ClassVar[str]
    """What the viewers do, in a few words, for an operator who is choosing a method."""
    measure: ClassVar[Literal["score", "difference", "comparison"]] = "score"
    """What a trial yields: a score, the source's score less the processed clip's, or one HRC against another."""
    continuous: ClassVar[bool] = False
    """Sliders are read every half second and not at the close, and trials follow one another with no gap."""
    on_request: ClassVar[bool] = False
    """One viewer, on screen, asks for the clips of `segments` by their labels. The last segment is the page."""
    usual_clip_seconds: ClassVar[float] = 8.0
    """For an estimate of a session's length, before there are clips."""
    counterbalanced: ClassVar[bool] = False
    """Every second randomization has each trial of the one before with its two clips the other way round."""
    design_choices: ClassVar[tuple[str, ...]] = ()
    """Which it takes of the keys of [design] that only some methods have. It refuses the others."""

    def __init__(self, settings: Settings) -> None:
        """A method that refuses some setting raises `MidgreyError` here."""
        self.settings = settings
        design = settings.design
        for key in ("side_by_side", "showings", "comparisons"):
            if key not in self.design_choices and getattr(design, key) != Design.model_fields[key].default:
                raise MidgreyError(
                    f"design.{key}: {self.abbreviation} has no such choice. Leave it out, or choose another preset.",
                    f"design.{key}",
                )
        if design.half != "whole" and not self.side_by_side:
            raise MidgreyError(
                'design.half: it is only for clips that stand side by side. Set it to "whole".', "design.half"
            )

    # What a method says of itself

    @property
    def scale(self) -> Scale:
        return Scale()

    @property
    def side_by_side(self) -> bool:
        """Whether a trial's two clips are on the screen together, the first on the left."""
        return self.settings.design.side_by_side

    def instructions(self, words: Words) -> str | None:
        """What the viewers read first, or None where this language has nothing for the method."""
        texts = words.instructions | (words.instructions_side_by_side if self.side_by_side else {})
        return texts.get(self.settings.method)

    def chosen_scale(self, choices: Mapping[int, Scale]) -> Scale:
        """The one of these scales that `design.grades` names, or else the first."""
        grades = self.settings.design.grades
        if grades is not None and grades not in choices:
            raise MidgreyError(
                f"design.grades: {self.abbreviation} has no scale of {grades} grades. "
                f"Choose from {', '.join(str(each or '0 (continuous)') for each in choices)}.",
                "design.grades",
            )
        return next(iter(choices.values())) if grades is None else choices[grades]

    def condition(self, source: str, hrc: str, turn: int) -> Condition:
        """How one source is shown through one HRC. Where there are two ways, an odd `turn` takes the second."""
        return Condition.single(source, hrc)

    def conditions(self, rng: SeededRandom) -> list[Condition]:
        """The test trials of one randomization, in any order."""
        return [self.condition(*pair, turn) for turn, pair in enumerate(matrix_pairs(self.settings))]

    def count_tests(self) -> int:
        """How many test trials each viewer sees."""
        return len(self.conditions(SeededRandom(0)))

    def check_material(self) -> None:  # noqa: B027  (most methods take any matrix)
        """Raise `MidgreyError` if the matrix cannot be planned by this method."""

    @abstractmethod
    def segments(self, trial: Trial, clips: Clips) -> Sequence[Segment]:
        """The frames of a trial. It must be pure: read-ahead, tapes and time code ask in advance."""

    def questions(self, trial: Trial) -> tuple[Question, ...]:
        """What a trial asks, lettered from A."""
        return (Question("A", trial.hrc, "processed"),)

    def describe_timing(self) -> str:
        """The timing of a trial, as a sentence for the report."""
        timing = self.settings.timing
        return f"{timing.gap:g} s of grey before each clip, and {timing.vote:g} s to vote."

    def describe_layout(self) -> str:
        """How a trial's two clips share the screen, as a phrase for the report."""
        if not self.side_by_side:
            return "in turn"
        half = self.settings.design.half
        return "side by side" + ("" if half == "whole" else f" (the {half} half of each)")

    # The parts that `segments` are made of

    def stimuli(self, trial: Trial, clips: Clips) -> list[Clip]:
        """The clips behind A, B, C and so on."""
        return [clips[trial.source, hrc] for hrc in trial.stimuli]

    def showing(self, label: str, *clips: Clip, voting: Voting = Voting.CLOSED) -> Segment:
        """One clip, or two side by side, less the frames that the study trims."""
        trim, half = self.settings.material.trim, self.settings.design.half
        if half != "whole":
            clips = tuple(Half(clip, half) for clip in clips)
        return Segment(label, clips[0].length - 2 * trim, clips, trim, voting=voting)

    def gap(self, label: str, rate: Fraction, caption: str = "", voting: Voting = Voting.CLOSED) -> Segment:
        """The grey before a clip."""
        return Segment(label, round(self.settings.timing.gap * rate), caption=caption, voting=voting)

    def time_to_vote(self, rate: Fraction, until_confirmed: bool = False) -> Segment:
        """The grey that closes a trial. The study's `timing.until_confirmed` overrules the method's."""
        if (chosen := self.settings.timing.until_confirmed) is not None:
            until_confirmed = chosen
        frames = max(1, round(self.settings.timing.vote * rate))
        return Segment("vote", frames, voting=Voting.ALL, until_confirmed=until_confirmed)

    # What is derived from the above

    @cached_property
    def letters(self) -> str:
        """The letters of a trial's questions. A seat needs a slider for each."""
        return "".join(question.letter for question in self.questions(self._example("test")))

    @property
    def name(self) -> str:
        return f"{self.title} ({self.abbreviation})"

    @property
    def allows_paper(self) -> bool:
        return not (self.continuous or self.on_request)

    @property
    def stabilizes_on_training(self) -> bool:
        """Whether sessions open with the training sources. Otherwise they open with some of their own trials."""
        return self.continuous

    def training_conditions(self, count: int) -> list[Condition]:
        """So many trials on the training sources, which span the range of quality."""
        return [self.condition(*pair, turn) for turn, pair in enumerate(training_span(self.settings, count))]

    def timeline(self, trials: Iterable[Trial], clips: Clips) -> list[TrialTimeline]:
        """These trials, one after another."""
        timeline, frame = [], 0
        for trial in trials:
            segments = tuple(segment for segment in self.segments(trial, clips) if segment.frames)
            timeline.append(TrialTimeline(trial, frame, self.stimuli(trial, clips)[0].format.rate, segments))
            frame += timeline[-1].frames
        return timeline

    def trial_seconds(self, clip_seconds: float, kind: Kind = "test") -> float:
        """How long a trial lasts with clips of this length, after any trim. It needs no clips and no plan."""
        clip = LengthOnly(round(clip_seconds * LengthOnly.format.rate) + 2 * self.settings.material.trim)
        return self.timeline([self._example(kind)], defaultdict(lambda: clip))[0].seconds

    def votes_at(self, trial: Trial, positions: Mapping[str, float | None]) -> list[Vote]:
        """The votes that a seat's devices stand for, given the position of each letter."""
        return [Vote(each, self._score(each, positions.get(each.letter))) for each in self.questions(trial)]

    def read_votes(
        self, trial_timeline: TrialTimeline, onsets: Sequence[float], close: float, log: SliderLog, seat: int
    ) -> list[Vote]:
        """A seat's votes, given when each frame of a trial was first seen and when the voting closed."""
        if self.continuous:
            return self._samples(trial_timeline, onsets, log, seat)
        letters = [question.letter for question in self.questions(trial_timeline.trial)]
        opened = (
            onsets[trial_timeline.voting_opens] - 1 / trial_timeline.rate
        )  # a swap is timed after it is seen
        if not any(log.moved(seat, letter, opened, close) for letter in letters):
            return self.votes_at(
                trial_timeline.trial, {}
            )  # where they stand is left over from the trial before
        return self.votes_at(
            trial_timeline.trial, {letter: log.position(seat, letter, close) for letter in letters}
        )

    def _samples(
        self, trial_timeline: TrialTimeline, onsets: Sequence[float], log: SliderLog, seat: int
    ) -> list[Vote]:
        (question,), votes = self.questions(trial_timeline.trial), []
        # In whole numbers, since this runs between two frames and fractions would take longer than one.
        rate, scale = trial_timeline.rate, self.scale
        step, parts = (SAMPLE_SECONDS * rate).as_integer_ratio()
        for offset in range(1, sample_count(trial_timeline.frames, rate) + 1):
            # Timed from the frame then on the screen, so that a display's drift or stall moves no sample.
            frame = min(offset * step // parts, len(onsets) - 1)
            time = onsets[frame] + (offset * step - frame * parts) * rate.denominator / (
                parts * rate.numerator
            )
            position = log.position(seat, question.letter, time)
            votes.append(Vote(question, self._score(question, position, scale), offset))
        return votes

    def _score(self, question: Question, position: float | None, scale: Scale | None = None) -> float | None:
        if position is None:
            return None
        scale = scale or self.scale
        score = scale.score_at(position)
        return scale.bottom + scale.top - score if question.mirrored else score

    def _example(self, kind: Kind) -> Trial:
        """A trial like the study's own, for what is the same in all of them."""
        hrc = next(iter(self.settings.material.hrcs), "1")
        return Trial(1, 1, 1, kind, *self.condition("1", hrc, 0))
