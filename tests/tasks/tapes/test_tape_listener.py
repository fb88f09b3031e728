from contextlib import ExitStack

from midgrey import clock
from midgrey.devices.base import Slider
from midgrey.presenter.live import State
from midgrey.room.settings import Room
from midgrey.sound.pace import Ties
from midgrey.study.logs import Reading
from midgrey.tape.ltc_reader import Word
from midgrey.tasks.tapes import tape_listener
from midgrey.tasks.tapes.tape_sitting import group_status, sitting_of
from support.studies import make_study


class Card(Slider):
    """A stand-in for the sound card, whose seconds are the clock's."""

    scales = frozenset({(1, "A"), (1, "B")})

    def __init__(self, tape):
        self.seconds, self.ties = 0.0, Ties()
        self._tape, self._words, self._readings = tape, [], []

    def play_to(self, frame):
        for each in range(round(25 * self.seconds), frame + 1):
            self._words.append(
                Word(each / 25, 1 / 25, self._tape.start + each, 25, False, self._tape.mark, False)
            )
        self.seconds = (frame + 1) / 25

    def move(self):
        self._readings += [Reading(self.seconds, *scale, 40, moved=True) for scale in self.scales]

    def words(self):
        words, self._words = self._words, []
        return words

    def poll(self, now):
        readings, self._readings = self._readings, []
        return readings


def test_the_operator_sees_who_has_voted_on_this_trial_and_who_has_failed_too_often(tmp_path, monkeypatch):
    study = make_study(tmp_path, sources=2, viewers={"failed_votes": 0})
    sitting = sitting_of(study, group_status(study, 1), 1)
    card = Card(sitting.tape)
    monkeypatch.setattr(tape_listener, "_devices", lambda room, folder: (card, [card]))
    monkeypatch.setattr(clock, "now", lambda: card.seconds)
    listener = tape_listener.TapeListener(sitting, Room(), frozenset(), [])

    def state_at(frame):
        card.play_to(frame)
        listener.hear()
        return listener.state(State("preparing", 1, 1))

    first, second = (each.first_frame + each.voting_opens for each in sitting.timeline[:2])
    with ExitStack() as devices:
        listener.start(devices, None)
        card.play_to(first - 3)
        card.move()
        assert state_at(first + 1).seats[0].state == "not yet"
        card.move()
        assert state_at(first + 2).seats[0].state == "voted"
        for frame in (second - 2, second + 2):
            state = state_at(frame)
            assert (state.seats[0].state, state.alarms) == ("not yet", [])
        (alarm,) = state_at(sitting.timeline[2].first_frame + 3).alarms
    assert "Seat 1 (subject 1) has failed more votes" in alarm
