"""The steps of the work, each with its state and the reason for it."""

from collections.abc import Mapping

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QPainter
from PySide6.QtWidgets import (
    QFrame,
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from midgrey.console.kit import theme
from midgrey.console.kit.tables import LEFT, Index
from midgrey.console.kit.theme import Tone
from midgrey.console.kit.widgets import Line, column, plain_tip
from midgrey.console.shell.pages import PAGES
from midgrey.tasks.steps import Step

_SIGNS: dict[str, tuple[str, Tone]] = {
    "done": ("done", "good"),
    "ready": ("ready", "accent"),
    "under way": ("waiting", "accent"),
    "blocked": ("blocked", "muted"),
    "fault": ("fault", "bad"),
}


class SideBar(QFrame):
    """The study's name and the list of steps, at the side of the window."""

    def __init__(self) -> None:
        super().__init__()
        self.steps: Mapping[str, Step] = {}
        self.name, self.place = Line(role="heading"), Line(role="small")
        self.list = QListWidget()
        self.list.setAccessibleName("Steps")
        self.list.setItemDelegate(_StepPainter(self))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.viewport().setAttribute(Qt.WidgetAttribute.WA_Hover)
        for page in PAGES:
            QListWidgetItem(page.title, self.list)
        heading = column(self.name, self.place, gap=1)
        heading.setContentsMargins(11, 0, 8, 0)
        column(heading, self.list, on=self).setContentsMargins(8, 18, 9, 8)
        self.setFixedWidth(max(248, self.fontMetrics().averageCharWidth() * 33))

    def show_steps(self, steps: Mapping[str, Step]) -> None:
        if steps == self.steps:
            return
        self.steps = steps
        for place, page in enumerate(PAGES):
            step, item = steps.get(page.key), self.list.item(place)
            words = f"{page.title}, {step.state}: {step.reason}" if step else page.title
            item.setData(Qt.ItemDataRole.AccessibleTextRole, words)
            item.setToolTip(plain_tip(words))


class _StepPainter(QStyledItemDelegate):
    """Paints a step's icon, title and state in the side bar."""

    def __init__(self, bar: SideBar) -> None:
        super().__init__(bar)
        self._bar = bar

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(100, 2 * option.fontMetrics.height() + 22)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        page, box = PAGES[index.row()], option.rect.adjusted(1, 1, -1, -1)
        step = self._bar.steps.get(page.key)
        is_current = index.row() == self._bar.list.currentRow()
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if is_current or option.state & QStyle.StateFlag.State_MouseOver:
            by_keyboard = self._bar.window().testAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)
            has_ring = is_current and by_keyboard and self._bar.list.hasFocus()
            painter.setPen(theme.ink("accent") if has_ring else QColor(0, 0, 0, 0))
            painter.setBrush(theme.wash("accent" if is_current else "muted"))
            painter.drawRoundedRect(box, 7, 7)
        middle, line = box.center().y() + 1, option.fontMetrics.height()
        sign = theme.icon(page.key, "accent" if is_current else "muted")
        sign.paint(painter, QRect(box.left() + 10, middle - 10, 20, 20))
        if step and step.state in _SIGNS:
            state = theme.icon(*_SIGNS[step.state])
            state.paint(painter, QRect(box.right() - 24, middle - line, 17, line))
        left, width = box.left() + 41, box.width() - 47
        font = QFont(option.font)
        font.setWeight(QFont.Weight.DemiBold)
        painter.setFont(font)
        painter.setPen(theme.ink("muted" if step and step.state == "blocked" else "text"))
        painter.drawText(QRect(left, middle - (line if step else line // 2), width, line), LEFT, page.title)
        if step:
            font = QFont(option.font)
            font.setPointSizeF(font.pointSizeF() * 0.9)
            painter.setFont(font)
            painter.setPen(theme.ink("bad" if step.state == "fault" else "muted"))
            reason = painter.fontMetrics().elidedText(step.reason, Qt.TextElideMode.ElideRight, width)
            painter.drawText(QRect(left, middle + 1, width, line), LEFT, reason)
        painter.restore()
