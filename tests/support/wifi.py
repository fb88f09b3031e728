"""An unkind network on loopback: a TCP proxy that delays and cuts."""

import asyncio
import random
import socket
import threading
from contextlib import suppress


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Wifi:
    """One phone's way to a port. Each piece of data is held for 20 to 300 ms, and keeps its order.

    A cut closes nothing, as when a phone leaves the access point's reach: data just stops. A connection that
    has lost data is dead for good. `cut("down")` loses only what goes to the phone.
    """

    def __init__(self, target, seed, delay=(0.02, 0.3)):
        self.delay, self.to_phone = delay, bytearray()
        self._target, self._random, self._cut = target, random.Random(seed), ()
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self._is_closing, self._tasks = False, set()
        self._thread = threading.Thread(target=lambda: asyncio.run(self._serve()), daemon=True)
        self._thread.start()

    def cut(self, *directions):
        self._cut = directions or ("up", "down")

    def mend(self):
        self._cut = ()

    def close(self):
        self._is_closing = True
        self._thread.join(5)

    async def _serve(self):
        server = await asyncio.start_server(self._carry, sock=self._listener)
        while not self._is_closing:
            await asyncio.sleep(0.05)
        server.close()

    async def _carry(self, from_phone, to_phone):
        self._tasks.add(asyncio.current_task())  # the loop itself holds tasks only weakly
        with suppress(OSError, asyncio.CancelledError):
            from_server, to_server = await asyncio.open_connection("127.0.0.1", self._target)
            try:
                await asyncio.gather(
                    self._pump(from_phone, to_server, "up"), self._pump(from_server, to_phone, "down")
                )
            finally:
                to_server.close()
        to_phone.close()

    async def _pump(self, reader, writer, direction):
        loop, due, is_dead = asyncio.get_running_loop(), 0.0, False
        while True:
            try:
                data = await reader.read(65536)
            except OSError:
                data = b""
            is_dead = is_dead or direction in self._cut
            due = max(due + 1e-6, loop.time() + self._random.uniform(*self.delay))
            if not data:
                await asyncio.sleep(due - loop.time() + 0.001)
                return None if is_dead else writer.close()
            if not is_dead:
                self.to_phone += data if direction == "down" else b""
                loop.call_at(due, lambda data=data: writer.is_closing() or writer.write(data))
