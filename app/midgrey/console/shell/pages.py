"""The table of pages, in the order of the work. A new page or tab is a `Panel` and one line here."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tab:
    """One tab of a page: its title and its panel."""

    title: str
    panel: str
    """The module in this package, and the class in it. It is imported when first wanted."""


@dataclass(frozen=True)
class Page:
    """One step of the side bar, with its tabs."""

    key: str
    """Also the name of its icon, and of its step in `tasks.steps`."""
    title: str
    purpose: str
    tabs: tuple[Tab, ...]


PAGES = (
    Page(
        "study",
        "Study",
        "Choose the test plan, and change what your lab does differently.",
        (
            Tab("Settings", "study.page.StudyPage"),
        ),
    ),
    Page(
        "material",
        "Material",
        "The clips: each source, through each HRC.",
        (
            Tab("Matrix", "material.page.MaterialPage"),
            Tab("Files and format", "material.clip_settings.ClipSettings"),
            Tab("Statistics", "material.sources.SourcesPanel"),
            Tab("Alignment", "material.pairs.PairsPanel"),
        ),
    ),
    Page(
        "plan",
        "Plan",
        "The trials of each session, in showing order.",
        (
            Tab("Trials", "plan.page.PlanPage"),
        ),
    ),
    Page(
        "viewers",
        "Viewers",
        "Who takes part, in which group and seat. A viewer is a number, never a name.",
        (
            Tab("Viewers", "viewers.page.ViewersPage"),
        ),
    ),
    Page(
        "room",
        "Room",
        "This lab's screens, sliders and sound. They hold for every study.",
        (
            Tab("Screens", "room.page.RoomPage"),
            Tab("Sliders", "room.slider_panel.SliderPanel"),
            Tab("Phones", "room.phone_panel.PhonePanel"),
            Tab("Sound", "room.sound_panel.SoundPanel"),
            Tab("Announcements", "room.announcements_panel.AnnouncementsPanel"),
        ),
    ),
    Page(
        "calibration",
        "Calibration",
        "Set up each monitor with the test patterns, and verify it against the test plan.",
        (
            Tab("Verify a monitor", "calibration.verify.VerifyPanel"),
            Tab("Sound", "calibration.sound_checks.SoundChecksPanel"),
            Tab("History", "calibration.history.HistoryPanel"),
        ),
    ),
    Page(
        "run",
        "Run",
        "Seat a group, and play its next session.",
        (
            Tab("Session", "run.page.RunPage"),
            Tab("Runs", "run.runs_panel.RunsPanel"),
            Tab("Check", "run.check_panel.CheckPanel"),
            Tab("Tapes", "tapes.panel.TapesPanel"),
        ),
    ),
    Page(
        "paper",
        "Paper",
        "Only for seats that vote in booklets: print them, and type in their marks.",
        (
            Tab("Marks", "paper.page.PaperPage"),
        ),
    ),
    Page(
        "results",
        "Results",
        "The votes so far, and the files made from them.",
        (
            Tab("Votes", "results.page.ResultsPage"),
            Tab("Analysis", "results.analysis_panel.AnalysisPanel"),
            Tab("Record", "results.record_panel.RecordPanel"),
        ),
    ),
)  # fmt: skip
