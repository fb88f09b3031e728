"""One phone's WebSocket, from its hello to its end."""

import asyncio
import threading
from contextlib import suppress
from typing import Any

from aiohttp import WSCloseCode, WSMsgType, web
from pydantic import ValidationError

from midgrey import clock
from midgrey.devices.phone import limits, pages
from midgrey.devices.phone.messages import MESSAGE, Hello, Message, Report
from midgrey.devices.phone.seat import PhoneSeat, Visitor

_BEAT_SECONDS = 0.125


class _Over(Exception):
    """The connection has ended, or has sent what no page of ours would."""


class Conversation:
    """Hands one phone's messages to its seat, and keeps the phone told."""

    def __init__(
        self, socket: web.WebSocketResponse, seat: PhoneSeat, lock: threading.Lock, greeting: dict[str, Any]
    ) -> None:
        """`greeting` has the seat's number, the language and the page's own `words`."""
        self._socket, self._seat, self._lock, self._greeting = socket, seat, lock, greeting
        self._allowance = limits.Allowance(limits.MESSAGES_A_SECOND, limits.MESSAGES_AT_ONCE)
        self.visitor: Visitor | None = None
        self.has_news = asyncio.Event()

    async def run(self) -> None:
        with suppress(_Over, TimeoutError, ConnectionError):
            if isinstance(hello := await self._receive(), Hello):
                await self._visit(Visitor(hello))
        await self._socket.close(code=WSCloseCode.POLICY_VIOLATION, drain=False)

    async def _visit(self, visitor: Visitor) -> None:
        self.visitor = visitor
        with self._lock:
            self._seat.arrive(visitor, clock.now())
        telling = asyncio.create_task(self._tell(visitor))
        try:
            while isinstance(report := await self._receive(), Report):
                with self._lock:
                    if visitor is self._seat.visitor:
                        self._seat.hear(report, clock.now())
        finally:
            telling.cancel()
            with self._lock:
                self._seat.leave(visitor)

    async def _receive(self) -> Message:
        message = await self._socket.receive(limits.SILENT_SECONDS)
        if message.type is not WSMsgType.TEXT or not self._allowance.spend():
            raise _Over
        try:
            return MESSAGE.validate_json(message.data)
        except ValidationError as error:
            raise _Over from error

    async def _tell(self, visitor: Visitor) -> None:
        told: dict[str, Any] = {}
        with suppress(ConnectionError):
            while told.get("role") != "dismissed":
                self.has_news.clear()
                with self._lock:
                    standing = self._standing(visitor)
                    news = self._seat.news() if standing["role"] == "seated" else {}
                changes = {key: value for key, value in standing.items() if told.get(key) != value}
                told = standing
                await self._socket.send_json(changes | news | {"time": clock.now()})
                beat = asyncio.get_running_loop().call_later(_BEAT_SECONDS, self.has_news.set)
                await self.has_news.wait()
                beat.cancel()
            await self._socket.close(drain=False)

    def _standing(self, visitor: Visitor) -> dict[str, Any]:
        """All that the phone is told only when it changes."""
        if visitor is self._seat.visitor:
            role, page = "seated", pages.prompt(self._seat.prompt) if self._seat.prompt else self._seat.page
        else:
            role = "dismissed" if visitor.dismissal else "second"
            page = pages.notice(self._greeting["words"][visitor.dismissal or "second"])
        return {"greeting": self._greeting, "role": role, "page": page}
