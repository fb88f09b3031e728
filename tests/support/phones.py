"""Phones without a browser: clients that speak the page's protocol, for tests of the server and the benchmark."""

import asyncio
import secrets
import threading
from contextlib import suppress

import aiohttp

from midgrey.clock import now
from support.waiting import until


def connect(session, link, origin=None):
    """Open the WebSocket under a link, as its page would."""
    return session.ws_connect(f"{link}socket", origin=origin or "/".join(link.split("/")[:3]))


class Client:
    """One phone, which reports eight times a second. Enter it for a thread of its own, or await `run`."""

    def __init__(self, link, phone=None):
        self.link, self.phone, self.clock = link, phone or secrets.token_hex(8), secrets.token_hex(8)
        self.role = self.page = self._echo = None
        self.is_done, self._moves, self._sent = False, [], 0

    def move(self, position, at=None):
        move = {"clock": self.clock, "number": len(self._moves) + 1, "at": at or now(), "showing": None}
        self._moves.append(move | {"letter": "A", "position": position, "moved": True})

    def __enter__(self):
        self._thread = threading.Thread(target=lambda: asyncio.run(self.run()), daemon=True)
        self._thread.start()
        until(lambda: self.role)
        return self

    def __exit__(self, *_):
        self.is_done = True
        self._thread.join(10)

    async def run(self):
        async with aiohttp.ClientSession() as session, connect(session, self.link) as socket:
            await socket.send_json({"type": "hello", "phone": self.phone})
            listening = asyncio.create_task(self._listen(socket))
            with suppress(ConnectionError):
                while not (self.is_done or listening.done()):
                    moves = self._moves[self._sent :][:60]
                    self._sent += len(moves)
                    report = {"type": "report", "clock": self.clock, "sent": now(), "echo": self._echo}
                    await socket.send_json(report | {"last_number": len(self._moves), "moves": moves})
                    await asyncio.sleep(0.125)
            listening.cancel()

    async def _listen(self, socket):
        async for message in socket:
            news = message.json()
            self._echo = news["time"], now()
            self.role, self.page = news.get("role", self.role), news.get("page", self.page)
