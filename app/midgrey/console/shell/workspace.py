"""An open study: the side bar, and beside it the page of the chosen step."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from midgrey.console.kit import theme
from midgrey.console.kit.jobs import load
from midgrey.console.kit.panel import Panel
from midgrey.console.kit.restoring import offer_restore
from midgrey.console.kit.study_model import StudyModel
from midgrey.console.kit.widgets import Line, Notice, boxed, button, column, label, row
from midgrey.console.shell.key_guard import KeyGuard
from midgrey.console.shell.pages import PAGES, Page, Tab
from midgrey.console.shell.sidebar import SideBar

if TYPE_CHECKING:
    from midgrey.tasks.run.preparing import Request


class Workspace(QWidget):
    """The view of an open study, which builds each panel when it is first wanted."""

    def __init__(self, study_model: StudyModel) -> None:
        super().__init__()
        self.study_model = study_model
        study_model.setParent(self)
        self._key_guard = KeyGuard(study_model)
        study_model.losses = lambda: [f"Not saved: {what}." for what in self.unsaved().values()]
        self.panels: dict[Tab, Panel] = {}
        self._chosen = {page: page.tabs[0] for page in PAGES}
        self._wanted: set[Tab] = set()
        self._next = PAGES[0]
        self._sitting: Request | None = None

        self.side_bar, self.tabs, self._stack = SideBar(), QTabBar(expanding=False), QStackedWidget()
        self.tabs.setAccessibleName("Parts of this step")
        self._title, self._purpose = label(role="title"), Line(role="muted")
        self._onward = button("", lambda: self.go(self._next.key), "Go to the step that is due", "quiet")
        self._restore = button("Restore…", self._offer_restore, "First says what would be lost")
        self.standing = Notice(self._restore)
        self.notice = Notice(button("Dismiss", lambda: self.notice.clear(), kind="quiet"))
        self._blank = QWidget()
        self._stack.addWidget(self._blank)
        heading = row(column(self._title, self._purpose, gap=0), self._onward)
        heading.setStretch(0, 1)
        self._head = boxed(column(column(heading, self.tabs, gap=4), self.standing, self.notice))
        page = column(self._head, self._stack)
        page.setContentsMargins(22, 14, 22, 16)
        page.setStretch(1, 1)
        row(self.side_bar, page, on=self, gap=0)

        self.side_bar.list.currentRowChanged.connect(self._show_page)
        self.tabs.currentChanged.connect(self._choose_tab)
        study_model.theme_changed.connect(self._wear_theme)
        study_model.page_wanted.connect(self.go)
        study_model.faulted.connect(self.notice.fail)
        study_model.changed.connect(self._show_steps)
        study_model.live_changed.connect(self._show_steps)
        self._show_steps()
        first = (self._due() or PAGES[-1]).key
        self.go(
            "material" if first == "plan" else first
        )  # the ranks deserve a look before the order is drawn

    @property
    def page(self) -> Page:
        return PAGES[self.side_bar.list.currentRow()]

    @property
    def panel(self) -> Panel | None:
        """A tab's panel, or None while it is being loaded."""
        return self.panels.get(self._chosen[self.page])

    def go(self, key: str) -> None:
        self.side_bar.list.setCurrentRow([page.key for page in PAGES].index(key))

    def start(self, sitting: "Request") -> None:
        """Go to the Run step, and start this sitting as soon as its page is built."""
        self._sitting = sitting
        self.go("run")

    def reveal(self, panel: Panel) -> None:
        page, tab = next((page, tab) for page in PAGES for tab in page.tabs if self.panels.get(tab) is panel)
        self.go(page.key)
        self.tabs.setCurrentIndex(page.tabs.index(tab))

    def unsaved(self) -> dict[Panel, str]:
        return {panel: what for panel in self.panels.values() if (what := panel.unsaved())}

    def _show_page(self) -> None:
        page = self.page
        self._title.setText(page.title)
        self._purpose.setText(page.purpose)
        self.notice.clear()
        self.tabs.blockSignals(True)
        while self.tabs.count():
            self.tabs.removeTab(0)
        for tab in page.tabs:
            self.tabs.addTab(tab.title)
        self.tabs.setCurrentIndex(page.tabs.index(self._chosen[page]))
        self.tabs.blockSignals(False)
        self.tabs.setVisible(len(page.tabs) > 1)
        self._show_onward()
        self._show_panel()

    def _choose_tab(self, index: int) -> None:
        self._chosen[self.page] = self.page.tabs[index]
        self._show_panel()

    def _show_panel(self) -> None:
        tab = self._chosen[self.page]
        self._wear_theme()
        self._stack.setCurrentWidget(self.panels.get(tab, self._blank))
        if tab not in self._wanted:
            self._wanted.add(tab)
            self.study_model.jobs.later(self, partial(self._load, tab))  # an import would slow the paint

    def _load(self, tab: Tab) -> None:
        self.study_model.jobs.start(
            self, lambda _: load(tab.panel), partial(self._build, tab), self.study_model.fail
        )

    def _build(self, tab: Tab, kind: type[Panel]) -> None:
        """Build a tab's panel.

        Building, styling and showing each get a turn of their own, to keep the window's stalls short.
        """
        panel = kind(self.study_model)
        self._stack.addWidget(panel)

        def style() -> None:
            theme.wear(panel)
            panel.ensurePolished()
            self.study_model.jobs.later(self, show)

        def show() -> None:
            self.panels[tab] = panel
            self._show_panel()
            if self._sitting and (start := getattr(panel, "start_sitting", None)):
                start(self._sitting)
                self._sitting = None
            self.study_model.jobs.later(
                self, self.study_model.take_stock
            )  # not before, or it would slow the first page

        self.study_model.jobs.later(self, style)

    def _wear_theme(self) -> None:
        for part in (self.side_bar, self._head, self.panel or self._blank):
            theme.wear(part)

    def _show_steps(self) -> None:
        overview = self.study_model.overview
        self.side_bar.name.setText(overview.study.settings.name)
        self.side_bar.place.setText(str(overview.study.folder))
        self.side_bar.show_steps(self.study_model.steps)
        self.standing.fail(overview.trouble)
        self._restore.setVisible(overview.is_damaged)
        self._show_onward()

    def _offer_restore(self) -> None:
        def done(news: str) -> None:
            self.notice.say(news, "good")
            model.reload()

        model = self.study_model
        offer_restore(self, model.jobs, model.folder, done, self.notice.fail)

    def _due(self) -> Page | None:
        """The first step that waits for the operator."""
        states = {key: step.state for key, step in self.side_bar.steps.items()}
        due = (page for page in PAGES if states.get(page.key) in ("ready", "fault"))
        return next(
            (page for page in PAGES if page.key == "run") if self.study_model.is_playing else due, None
        )

    def _show_onward(self) -> None:
        self._next = self._due() or self.page
        self._onward.setText(f"Next: {self._next.title}  →")
        self._onward.setVisible(self._next != self.page)
