"""Slider hardware with no hardware, each behind its real library: a pty, SDL's virtual joystick, and JACK.

All three have `set(channel, raw)`, `unplug()` and `plug()`, and end with their `with` block.
"""

import ctypes
import os
import pty
import select
import subprocess
import threading
import time
import tty
from contextlib import contextmanager, suppress

from midgrey.devices.faders.joystick import with_sdl


def wait_for(condition, seconds=60):
    """The first true value that `condition()` gives."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.005)
    return value


class _Device:
    def __enter__(self):
        self.plug()
        return self

    def __exit__(self, *_):
        self.unplug()


class SerialBox(_Device):
    """A pty behind the link `path`. It streams `values` at `rate` lines a second; with no rate, use `write`."""

    def __init__(self, path, values, rate=100):
        self.path, self.values, self.rate = path, list(values), rate
        self.silent, self.lines = False, 0
        self._ends = None

    def set(self, channel, raw):
        self.values[channel] = raw

    def write(self, data):
        with suppress(BlockingIOError):  # like a real box, it does not wait for a listener
            os.write(self._ends[0], data)

    def deliver(self, values):
        """Stream these values, and return once whoever listens has read them and come back for more."""
        self.values = list(values)
        for _ in range(4):
            sent = self.lines
            wait_for(
                lambda sent=sent: self.lines > sent + 1 and not select.select([self._ends[1]], [], [], 0)[0]
            )

    def plug(self):
        self._ends = master, slave = pty.openpty()
        tty.setraw(slave)
        os.set_blocking(master, False)
        self.path.symlink_to(os.ttyname(slave))
        self._unplugged = threading.Event()
        self._thread = threading.Thread(target=self._stream)
        self._thread.start()

    def unplug(self):
        if self._ends:
            self.path.unlink(missing_ok=True)
            self._unplugged.set()
            self._thread.join()
            for end in self._ends:
                os.close(end)
            self._ends = None

    def _stream(self):
        while self.rate and not self._unplugged.wait(1 / self.rate):
            if not self.silent:
                self.write(",".join(map(str, self.values)).encode() + b"\r\n")
                self.lines += 1


class Joystick(_Device):
    """It exists only in this process."""

    def __init__(self, name, values):
        self.name, self.values, self._handle = name, list(values), None

    def set(self, channel, raw):
        self.values[channel] = raw
        with_sdl(lambda sdl: sdl.SDL_JoystickSetVirtualAxis(self._handle, channel, raw))

    def plug(self):
        def attach(sdl):
            description = sdl.SDL_VirtualJoystickDesc(
                version=sdl.SDL_VIRTUAL_JOYSTICK_DESC_VERSION, naxes=len(self.values), name=self.name.encode()
            )
            self._handle = sdl.SDL_JoystickOpen(sdl.SDL_JoystickAttachVirtualEx(ctypes.byref(description)))
            assert self._handle, sdl.SDL_GetError()
            for axis, raw in enumerate(self.values):
                sdl.SDL_JoystickSetVirtualAxis(self._handle, axis, raw)

        with_sdl(attach)

    def unplug(self):
        def detach(sdl):
            instances = [sdl.SDL_JoystickGetDeviceInstanceID(i) for i in range(sdl.SDL_NumJoysticks())]
            sdl.SDL_JoystickDetachVirtual(instances.index(sdl.SDL_JoystickInstanceID(self._handle)))
            sdl.SDL_JoystickClose(self._handle)
            self._handle = None

        if self._handle:
            with_sdl(detach)


@contextmanager
def jack_server():
    """A private JACK server with no sound card, for this process. It yields what another needs in its environment."""
    name = f"midgrey-{os.getpid()}"
    variables = {"JACK_DEFAULT_SERVER": name, "JACK_NO_AUDIO_RESERVATION": "1"}
    os.environ.update(variables)
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    # In synchronous mode it waits for a client that the busy machine has held up, and so loses no message.
    command = [
        "jackd",
        "--no-realtime",
        "--sync",
        "--timeout",
        "5000",
        "-n",
        name,
        "-d",
        "dummy",
        "-p",
        "128",
    ]
    server = subprocess.Popen(command, **quiet)
    try:
        wait_for(lambda: server.poll() is not None or subprocess.run(["jack_lsp"], **quiet).returncode == 0)
        assert server.poll() is None, "jackd did not start"
        yield variables
    finally:
        server.terminate()
        server.wait()
        for variable in variables:
            del os.environ[variable]


class Faders(_Device):
    """A MIDI desk on the JACK server, whose messages mido encodes. Its port is "<name>:faders"."""

    def __init__(self, name):
        self.name, self._port = name, None

    def set(self, channel, raw):
        self.send("control_change", control=channel, value=raw)

    def send(self, kind, **fields):
        import mido

        self._port.send_message(mido.Message(kind, **fields).bytes())

    def plug(self):
        import rtmidi

        self._port = rtmidi.MidiOut(rtmidi.API_UNIX_JACK, self.name)
        self._port.open_virtual_port("faders")

    def unplug(self):
        if self._port:
            self._port.close_port()
            self._port.delete()
            self._port = None
