"""Sittings of simulated viewers, some of whom are absent, moved, or have no hand on their slider."""

from contextlib import contextmanager
from unittest.mock import patch

from midgrey.devices.simulated import SimulatedPanel
from midgrey.study.logs import Reading
from midgrey.tasks.run.preparing import Request, prepare_sitting
from midgrey.tasks.run.presence import Presence
from midgrey.tasks.run.running import run_sitting
from support.booklets import votes
from support.studies import make_study


def small_study(folder, *arguments, design=(), **options):
    """With no order rules, which a tiny matrix cannot meet."""
    rules = dict.fromkeys(("source_gap", "hrc_run", "order_run", "succession"), 0)
    return make_study(folder, *arguments, design=rules | dict(design), **options)


def _request(group, session=None, replay=(), **presence):
    who = Presence(**{key: tuple(value) for key, value in presence.items()})
    return Request(group, session, replay, output="none", simulate=True, pages=False, presence=who)


def prepare(study, *arguments, **options):
    return prepare_sitting(study, _request(*arguments, **options))


def sit(study, *arguments, **options):
    return run_sitting(study, _request(*arguments, **options))


@contextmanager
def untouched(seat):
    """That seat's sliders lie near the middle, and report a little noise."""
    poll = SimulatedPanel.poll

    def poll_without_a_hand(panel, now):
        return [
            Reading(each.time, seat, each.letter, 50 + each.time % 0.7) if each.seat == seat else each
            for each in poll(panel, now)
        ]

    with patch.object(SimulatedPanel, "poll", poll_without_a_hand):
        yield


def scores(study):
    """Each viewer's real scores on the test trials."""
    cast = votes(study).query("kind == 'test'").dropna(subset="score")
    return cast.groupby("viewer")["score"].agg(list).to_dict()
