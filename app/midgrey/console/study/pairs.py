"""The table of how long all pairs, and subsets of them, would take."""

from PySide6.QtCore import Signal

from midgrey.console.kit.tables import Cell, Table
from midgrey.console.kit.widgets import duration
from midgrey.tasks.plan.pair_offers import PairOffer


class PairOffersTable(Table):
    """A row for each number of pairs. Clicking one, or Enter on it, chooses it."""

    chosen = Signal(object)
    """The pairs for each source, or None for all."""

    def __init__(self) -> None:
        headings = ("Pairs for each source", "Test trials", "Sessions", "A viewer's time, at most")
        super().__init__("Numbers of pairs", headings, numeric=[1, 2, 3])
        self._offers: list[PairOffer] = []
        self.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.clicked.connect(self._choose)
        self.activated.connect(self._choose)

    def show_offers(self, offers: list[PairOffer]) -> None:
        self._offers = offers
        self.set_rows(
            (
                Cell(each.name, "good", icon="done") if each.is_chosen else each.name,
                each.trials,
                each.sessions,
                duration(60 * each.minutes),
            )
            for each in offers
        )
        self.fit_height(len(offers))
        self.setVisible(bool(offers))

    def _choose(self) -> None:
        offer = self._offers[self.currentIndex().row()]
        self.chosen.emit(None if offer.is_all else offer.comparisons)
