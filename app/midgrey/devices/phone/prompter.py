"""Prompts on one seat's phone."""

import threading

from midgrey.devices.phone.seat import PhoneSeat
from midgrey.study.prompts import Prompt, Reply


class PhonePrompter:
    """Puts prompts on a seat's phone. One that reconnects, or connects late, is shown the prompt that stands."""

    def __init__(self, seat: PhoneSeat, lock: threading.Lock) -> None:
        self._seat, self._lock = seat, lock

    def ask(self, prompt: Prompt | None) -> None:
        with self._lock:
            self._seat.prompt, self._seat.reply = prompt, None

    def reply(self) -> Reply | None:
        with self._lock:
            return self._seat.reply
