"""How much of the presenter the network may take up."""

import asyncio
from collections import Counter
from typing import Any

from aiohttp import web

from midgrey import clock

MESSAGE_BYTES = 16_384
MESSAGES_A_SECOND = 20
MESSAGES_AT_ONCE = 100
SOCKETS_A_SEAT = 4
CONNECTIONS = 128
SILENT_SECONDS = 5.0
"""A connection that says nothing for so long is closed."""
_CONNECTIONS_A_SECOND = 30
_CONNECTIONS_AT_ONCE = 400
_MOST_ADDRESSES = 1024


class Allowance:
    """A token bucket: so many things a second, and so many at once."""

    def __init__(self, rate: float, burst: float) -> None:
        self._rate, self._burst = rate, burst
        self._left, self._time = burst, clock.now()

    def spend(self) -> bool:
        """Whether one more is allowed now."""
        now = clock.now()
        self._left, self._time = min(self._burst, self._left + self._rate * (now - self._time)), now
        if self._left < 1:
            return False
        self._left -= 1
        return True


class LimitedServer(web.Server):
    """An HTTP server on which connections that have shown no link can never crowd out the phones."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._strangers: dict[web.RequestHandler, tuple[str, asyncio.Transport, float]] = {}
        """Oldest first, each with its address and when it came."""
        self._allowances: dict[str, Allowance] = {}

    def connection_made(self, handler: web.RequestHandler, transport: asyncio.Transport) -> None:
        super().connection_made(handler, transport)
        address = (transport.get_extra_info("peername") or ("",))[0]
        if len(self._allowances) > _MOST_ADDRESSES:
            self._allowances.clear()
        allowance = self._allowances.setdefault(
            address, Allowance(_CONNECTIONS_A_SECOND, _CONNECTIONS_AT_ONCE)
        )
        self._strangers[handler] = address, transport, clock.now()
        if not allowance.spend():
            self._drop(handler)
        elif len(self._strangers) > CONNECTIONS:
            ((busiest, _),) = Counter(each[0] for each in self._strangers.values()).most_common(1)
            self._drop(next(each for each, (address, _, _) in self._strangers.items() if address == busiest))

    def connection_lost(self, handler: web.RequestHandler, exc: BaseException | None = None) -> None:
        super().connection_lost(handler, exc)
        self._strangers.pop(handler, None)

    def trust(self, handler: web.RequestHandler) -> None:
        """Leave this connection alone from now on, since it has shown a seat's link."""
        self._strangers.pop(handler, None)

    def drop_idlers(self) -> None:
        """Close the connections that have had their time to ask for something."""
        for handler, (_, _, came) in list(self._strangers.items()):
            if clock.now() - came > SILENT_SECONDS:
                self._drop(handler)

    def _drop(self, handler: web.RequestHandler) -> None:
        self._strangers.pop(handler)[1].abort()
