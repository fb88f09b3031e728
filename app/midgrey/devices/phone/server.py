"""The web server that phones talk to, on a thread of its own."""

import asyncio
import errno
import hmac
import logging
import socket
import threading
import time
from collections.abc import Mapping
from contextlib import suppress

from aiohttp import web

from midgrey.devices.phone import limits, links
from midgrey.devices.phone.conversation import Conversation
from midgrey.devices.phone.seat import PhoneSeat
from midgrey.errors import MidgreyError
from midgrey.files import resource
from midgrey.room.phone_address import split_address
from midgrey.study.languages import languages

_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Server": "Midgrey",
}
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; connect-src ws://{host}; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_ERRAND_SECONDS = 0.25
_BIND_TRIES = 10
"""The console's Phones tab may take a moment to let go of the port."""


class PhoneServer:
    """Serves the page and a WebSocket under each seat's secret link, and nothing else.

    It touches a seat only while it holds `lock`.
    """

    def __init__(
        self, address: str, seats: Mapping[int, PhoneSeat], lock: threading.Lock, language: str
    ) -> None:
        """Open the port and start serving, or raise `MidgreyError`."""
        self._seats, self._lock, self._language = seats, lock, language
        self._secrets = links.seat_secrets(seats)
        self._files = {
            path.name: (path.read_bytes(), _TYPES[path.suffix])
            for path in resource("phone").iterdir()
            if path.suffix in _TYPES
        }
        self._conversations: dict[int, dict[Conversation, asyncio.Transport]] = {seat: {} for seat in seats}
        self._socket = _listen(address)
        self._loop, self._is_stopping = asyncio.new_event_loop(), False
        self._thread = threading.Thread(target=self._run, name="phones", daemon=True)
        self._thread.start()

    def tell_phones(self) -> None:
        """Send what has changed without waiting for the next beat. Any thread may call it."""
        with suppress(RuntimeError):  # the server has stopped
            self._loop.call_soon_threadsafe(self._wake)

    def stop(self) -> None:
        self._is_stopping = True
        self._thread.join(3)

    def _run(self) -> None:
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(self._serve())

    async def _serve(self) -> None:
        unheard = logging.Logger(
            "phones", logging.CRITICAL + 1
        )  # aiohttp would log a bad request with its link
        self._http = limits.LimitedServer(self._answer, logger=unheard, access_log=None, lingering_time=0)
        listener = await self._loop.create_server(self._http, sock=self._socket)
        try:
            while not self._is_stopping:
                self._http.drop_idlers()
                self._obey_operator()
                await asyncio.sleep(_ERRAND_SECONDS)
        finally:
            listener.close()
            for handler in self._http.connections:
                if handler.transport:
                    handler.transport.abort()
            await asyncio.sleep(0)  # the sockets close on the loop's next turn

    def _wake(self) -> None:
        for conversations in self._conversations.values():
            for conversation in conversations:
                conversation.has_news.set()

    def _obey_operator(self) -> None:
        try:
            stored = links.stored_secrets()
        except MidgreyError:  # the links that are in use go on working
            stored = {}
        for number, seat in self._seats.items():
            if stored.get(number, self._secrets[number]) != self._secrets[number]:
                self._secrets[number] = stored[number]
                with self._lock:
                    seat.renew()
                for conversation, transport in self._conversations[number].items():
                    if not conversation.visitor:
                        transport.abort()
            if seat.second and (admit := links.take_decision(number)) is not None:
                with self._lock:
                    seat.decide(admit)

    async def _answer(self, request: web.BaseRequest) -> web.StreamResponse:
        secret, slash, name = request.rel_url.raw_path.removeprefix("/").partition("/")
        given = secret.encode(errors="replace")
        seats = [seat for seat, each in self._secrets.items() if hmac.compare_digest(each.encode(), given)]
        host, origin = request.headers.get("Host", ""), request.headers.get("Origin")
        if not seats or request.method != "GET":
            response = web.Response(status=404, text="Scan the code of your seat.")
        elif origin != f"http://{host}" and (origin is not None or name == "socket"):
            response = web.Response(status=403, text="Only Midgrey's own page may do this.")
        elif name == "socket":
            return await self._converse(request, seats[0])
        elif not slash:
            response = web.Response(status=302, headers={"Location": f"/{secret}/"})
        elif file := self._files.get(name or "index.html"):
            response = web.Response(body=file[0], content_type=file[1], charset="utf-8")
            response.headers["Content-Security-Policy"] = _POLICY.format(host=host)
        else:
            response = web.Response(status=404, text="There is no such page.")
        response.headers.update(_HEADERS)
        response.force_close()
        return response

    async def _converse(self, request: web.BaseRequest, number: int) -> web.WebSocketResponse:
        websocket = web.WebSocketResponse(
            timeout=1, autoping=False, compress=False, max_msg_size=limits.MESSAGE_BYTES
        )
        await websocket.prepare(request)
        seat, conversations = self._seats[number], self._conversations[number]
        if len(conversations) >= limits.SOCKETS_A_SEAT:
            oldest = next(
                each for each in conversations if not (each.visitor and each.visitor is seat.visitor)
            )
            conversations.pop(oldest).abort()
        if not seat.second:
            links.take_decision(number)  # it was meant for a phone that has left
        words = languages()[self._language]
        greeting = {
            "seat": number,
            "language": self._language,
            "words": words.phone | {"confirm": words.confirm},
        }
        conversation = Conversation(websocket, seat, self._lock, greeting)
        if request.transport:
            self._http.trust(request.protocol)
            conversations[conversation] = transport = request.transport
            try:
                await conversation.run()
            finally:
                conversations.pop(conversation, None)
                transport.abort()  # a phone that is gone would never take what is still to be sent
        return websocket


def _listen(address: str) -> socket.socket:
    host, port = split_address(address)
    tries = _BIND_TRIES
    while True:
        try:
            return socket.create_server(
                (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
            )
        except OSError as error:
            tries -= 1
            if error.errno != errno.EADDRINUSE or not tries:
                raise MidgreyError(f"Phones at {address}: {_cause(error)}", "sliders.device") from error
            time.sleep(0.1)


def _cause(error: OSError) -> str:
    if error.errno == errno.EADDRINUSE:
        return "another program has this port, or a console's Phones tab. Close it, or choose another port."
    if error.errno == errno.EADDRNOTAVAIL:
        return (
            "this computer does not have that address now. Join the lab's network, or choose another address."
        )
    return f"the port cannot be opened ({error.strerror}). Choose another, above 1023."
