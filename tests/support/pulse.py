"""A sound card with no hardware: a private PulseAudio server, whose null sinks loop output back to input.

PortAudio lists its devices once, as it loads. So use the card from a new process that has `card.env`.
"""

import os
import shutil
import signal
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np

_POSITIONS = "front-left,front-right,rear-left,rear-right,front-center,lfe,side-left,side-right".split(",")  # noqa: SIM905


def _pcm(samples):
    return (np.asarray(samples) * 32767).round().astype("<i2").tobytes()


class NullSink:
    """`with NullSink() as card`: what is played to the device `card.name` can be captured from it."""

    name = "loop"

    def __init__(self, channels=2, sample_rate=48000):
        self.channels, self.sample_rate = channels, sample_rate
        self._map = ",".join(_POSITIONS[:channels])  # without it, PulseAudio remixes silently

    def __enter__(self):
        self._folder = folder = Path(tempfile.mkdtemp(prefix="pulse"))  # a socket's path must be short
        self.variables = {
            "HOME": str(folder),
            "XDG_RUNTIME_DIR": str(folder),
            "PULSE_SERVER": f"unix:{folder}/socket",
        }
        (folder / ".asoundrc").write_text(
            f'pcm.{self.name} {{ type asym; playback.pcm {{ type pulse; device "{self.name}" }}\n'
            f'capture.pcm {{ type pulse; device "{self.name}.monitor" }} hint {{ show on }} }}\n'
        )
        sink = f"sink_name={self.name} format=s16le rate={self.sample_rate} channels={self.channels}"
        self._server = subprocess.Popen(
            [
                *("pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--disable-shm"),
                *("--use-pid-file=no", "--realtime=no"),
                *("-L", f"module-null-sink {sink} channel_map={self._map} norewinds=1"),
                *("-L", f"module-native-protocol-unix socket={folder}/socket auth-anonymous=1"),
            ],
            env=self.env,
            stderr=subprocess.DEVNULL,
        )
        try:
            self._wait_for("sinks", 1)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.unplug()
        shutil.rmtree(self._folder)

    @property
    def env(self):
        """The environment of a process that uses the card. `variables` holds only the additions."""
        return os.environ | self.variables

    def unplug(self):
        self._server.kill()
        self._server.wait()

    def freeze(self):
        """The card is still there, and takes and gives no more sound."""
        self._server.send_signal(signal.SIGSTOP)

    def wait_for_listeners(self, count=1):
        """Until this many streams capture from the card, and are not just probing it."""
        self._wait_for("source-outputs", count, lasting=3)

    def play(self, samples):
        """Play floats, a column a channel, in real time."""
        subprocess.run(self.pacat("-d", self.name), input=_pcm(samples), env=self.env, check=True)

    @contextmanager
    def playing(self, samples, repeats=60):
        """Play them round and round while the block runs."""
        with tempfile.TemporaryFile(dir=self._folder) as file:
            file.write(_pcm(samples) * repeats)
            file.seek(0)
            player = subprocess.Popen(self.pacat("-d", self.name), stdin=file, env=self.env)
            try:
                yield
            finally:
                player.kill()
                player.wait()

    @contextmanager
    def recording(self):
        """Yields a function that gives all that has been played to the card so far, a column a channel."""
        with tempfile.NamedTemporaryFile(dir=self._folder) as file:
            command = self.pacat("--record", "--latency-msec=20", "-d", f"{self.name}.monitor")
            recorder = subprocess.Popen(command, stdout=file, env=self.env)

            def heard():
                samples = np.fromfile(file.name, "<i2") / 32767
                return samples[: samples.size - samples.size % self.channels].reshape(-1, self.channels)

            try:
                self._wait_for("source-outputs", 1)
                yield heard
            finally:
                recorder.kill()
                recorder.wait()

    def pacat(self, *arguments):
        layout = (f"--rate={self.sample_rate}", f"--channels={self.channels}", f"--channel-map={self._map}")
        return ["pacat", "--raw", "--format=s16le", *layout, *arguments]

    def _wait_for(self, things, count, lasting=1):
        deadline, lists = time.monotonic() + 60, []
        while len(lists) < lasting or len(set.intersection(*lists[-lasting:])) < count:
            assert self._server.poll() is None, "PulseAudio has ended"
            assert time.monotonic() < deadline, f"PulseAudio lists no {things}"
            time.sleep(0.05)
            listed = subprocess.run(["pactl", "list", "short", things], env=self.env, capture_output=True)
            lists.append(set(listed.stdout.splitlines()))
