"""The Study step: a preset and its settings, with the length of each session that results."""

from midgrey.console.kit.forms import Entry, entries_of
from midgrey.console.kit.settings_panel import SettingsPanel
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.tables import Cell, Table
from midgrey.console.kit.widgets import Card, Figure, Notice, duration, label
from midgrey.console.study.pairs import PairOffersTable
from midgrey.study.folder import presets
from midgrey.study.languages import languages
from midgrey.study.methods import method_of
from midgrey.study.settings import Settings
from midgrey.study.sizing import count_tests, session_minutes
from midgrey.tasks.material.inventory import clip_seconds
from midgrey.tasks.plan.pair_offers import pair_offers
from midgrey.words import counted

_SESSIONS = (
    Entry("design.sessions"),
    Entry("design.stabilization", "Stabilization trials"),
    Entry("design.randomizations"),
    Entry("design.repeats"),
    Entry("design.training_trials"),
    Entry("design.grades"),
    Entry("timing.gap", "Gap, s"),
    Entry("timing.vote", "Voting time, s"),
    Entry(
        "timing.until_confirmed",
        "Move on",
        {None: "As the method has it", True: "Once all have confirmed", False: "After the voting time"},
        "Only phones and screens can confirm",
    ),
    Entry("timing.break_minutes", "Break, min"),
    Entry("viewers.needed", "Viewers needed"),
)
_TWO_CLIPS = (
    Entry("design.side_by_side"),
    Entry(
        "design.half",
        "Part shown",
        {"whole": "Whole clip", "left": "Left half", "centre": "Centre half", "right": "Right half"},
        "Where two whole clips do not fit side by side",
    ),
    Entry(
        "design.showings", choices={1: "Once", 2: "Twice (DSIS II)"}, hint="Of the two clips, before the vote"
    ),
    Entry("timing.between", "Grey between, s"),
)
_PAIRS = Entry("design.comparisons", "Pairs for each source", hint="Empty for all. Or choose a row below")
_FOLDED = {
    "design": "Trial order",
    "timing": "More timing",
    "picture": "Picture",
    "viewers": "Viewers' screening",
    "files": "Exported files",
    "backups": "Backups",
    "analysis": "Analysis",
    "alignment": "Alignment limits",
    "statistics": "Clip statistics",
}


class StudyPage(SettingsPanel):
    """The page that edits the test's preset and settings."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__(study_model)
        test = (
            Entry("preset", "Test plan", presets(), "It sets every value that you leave as it is", wide=True),
            Entry("name"),
            Entry("lab"),
            Entry("range", choices={"low": "Low quality", "high": "High quality"}),
            Entry("tape"),
            Entry("language", choices={code: words.name for code, words in languages().items()}),
            Entry("instructions"),
        )
        self.add_card("Test", test)
        self.add_card("Sessions", _SESSIONS, "Empty a field to go back to the test plan's own value.")
        self._two_clips, self.offers = Card("Two clips", self.form.grid(_TWO_CLIPS)), PairOffersTable()
        self._pairs = Card("Pairs", self.form.grid([_PAIRS]), self.offers)
        self.offers.chosen.connect(lambda count: self.form.enter(_PAIRS.key, count))
        self.cards.insertWidget(1, self._two_clips)
        self.cards.insertWidget(2, self._pairs)
        placed = [each.key for each in (*_SESSIONS, *_TWO_CLIPS, _PAIRS)]
        for table, title in _FOLDED.items():
            self.add_folded_card(title, entries_of(Settings, table, but=placed))

        self.longest, self.lengths = Figure("Longest session"), Table("Sessions", ("Session", "Length"), [1])
        self._basis, self._too_long = label(role="small", wrap=True), Notice()
        card = Card("", self.longest, self._basis, self._too_long, self.lengths)
        card.setFixedWidth(self.fontMetrics().horizontalAdvance("Session 10 00 min 00 s") + 104)
        self.middle.addWidget(card)

    def show_outcome(self, settings: Settings) -> None:
        super().show_outcome(settings)
        choices, study, unsaved = method_of(settings).design_choices, self.study, self.form.changes
        self._two_clips.setVisible("side_by_side" in choices)
        self._pairs.setVisible("comparisons" in choices)
        if "comparisons" in choices:
            self.run(lambda _: pair_offers(study, unsaved), self.offers.show_offers)
        measured, limit = clip_seconds(settings, self.study_model.inventory), settings.timing.session_minutes
        seconds, trials = measured or method_of(settings).usual_clip_seconds, count_tests(settings)
        minutes = session_minutes(settings, seconds) if trials else []
        longest = max(minutes, default=0)
        self.longest.set(duration(60 * longest) if minutes else "–", "warning" if longest > limit else "text")
        self.lengths.set_rows(
            (f"Session {number}", Cell(duration(60 * each), "warning" if each > limit else "text"))
            for number, each in enumerate(minutes, 1)
        )
        clips = f"clips {'of' if measured else 'taken to last'} {seconds:.3g}\N{NO-BREAK SPACE}s"
        self._basis.setText(
            f"For {counted(trials, 'test trial')}, with {clips}."
            if trials
            else "The lengths appear once the study has its clips."
        )
        advice = f"The test plan allows {limit:g} min. Add a session, or leave out pairs."
        self._too_long.say(advice if longest > limit else "", "warning")
