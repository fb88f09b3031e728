"""Offering to restore a damaged record, whether or not its study is open."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from midgrey.console.kit import dialogs
from midgrey.console.kit.jobs import Failed, Jobs
from midgrey.errors import MidgreyError
from midgrey.study.folder import load_study
from midgrey.tasks.study.restoring import Restoration, prepare_restore, restore


def offer_restore(
    parent: QWidget,
    jobs: Jobs,
    folder: Path,
    done: Callable[[str], object],
    failed: Failed,
    source: Path | None = None,
) -> None:
    """Say what a restore would lose, ask, and restore. `done` gets a few words on the outcome."""

    def ask(restoration: Restoration | None) -> None:
        if restoration is None:
            done("The record is sound, so there is nothing to restore.")
            return
        dialogs.ask(
            parent,
            "Restore the record from a backup?",
            str(restoration).replace("\n", "\n\n"),
            "Restore",
            lambda: jobs.start(
                parent, lambda _: restore(load_study(folder), restoration), done, failed, "Restoring", True
            ),
        )

    def ask_for_a_copy(error: MidgreyError) -> None:
        dialogs.ask(parent, "The record cannot be restored", str(error), "Choose a copy…", choose, "Close")

    def choose() -> None:
        choose_backup(parent, jobs, folder, done, failed)

    jobs.start(
        parent,
        lambda _: prepare_restore(load_study(folder), source),
        ask,
        ask_for_a_copy,
        "Checking the record",
    )


def choose_backup(
    parent: QWidget, jobs: Jobs, folder: Path, done: Callable[[str], object], failed: Failed
) -> None:
    """Let the operator pick a backup from anywhere, and offer to restore that."""
    dialogs.choose_file(
        parent,
        "Choose a backup",
        "Records (*.sqlite)",
        lambda path: offer_restore(parent, jobs, folder, done, failed, path),
        folder,
    )
