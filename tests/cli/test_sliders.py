import json
import subprocess
import sys
import tomllib
from contextlib import contextmanager
from functools import partial

from support.commands import midgrey
from support.slider_devices import SerialBox, wait_for

# Assignment opens every USB serial port, and those of the developer's computer are none of a test's business.
ALONE = "import serial.tools.list_ports as p; p.comports = list; from midgrey.cli.main import main; main()"


@contextmanager
def converse(*arguments):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(
        [sys.executable, "-c", ALONE, "sliders", *map(str, arguments)], text=True, **pipes
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def hear(process, words):
    assert any(words in line for line in process.stdout), process.stderr.read()


def test_assign_calibrate_watch_and_remove_with_no_editing(tmp_path):
    room = tmp_path / "room.toml"

    def table():
        return tomllib.loads(room.read_text())["sliders"][0] if room.exists() else {}

    def sweep_until_taken(channel, name):
        box.set(channel, (box.values[channel] + 20) % 1000)
        return name in table().get("channels", ())

    def calibrate(bottoms, tops):
        with converse("calibrate", "--room", room) as process:
            for values, end in ((bottoms, "bottom"), (tops, "top")):
                hear(process, f"to the very {end}")
                box.deliver(values)
                print(file=process.stdin, flush=True)
            return process.communicate()[1], process.returncode

    with SerialBox(tmp_path / "box", [0, 0, 0]) as box:
        with converse("assign", "--seats", "3", "--add", f"serial:{box.path}", "--room", room) as process:
            for name, channel in (("A", 2), ("B", 0)):
                hear(process, f"Move the {name} slider of seat 3")
                wait_for(partial(sweep_until_taken, channel, f"3{name}"))
            assert process.wait() == 0
        assert table()["channels"] == ["3B", "", "3A"]

        assert calibrate([1000, 0, 10], [200, 0, 1010]) == ("", 0)
        before = room.read_text()
        message, status = calibrate([500, 0, 500], [501, 0, 500])
        assert (status, room.read_text()) == (1, before)
        assert "No travel" in message

        box.values = [400, 0, 110]
        assert json.loads(midgrey("sliders", "watch", "--json", "--seconds", 0, "--room", room).stdout) == {
            "3A": 10,
            "3B": 75,
        }
    listed = json.loads(midgrey("sliders", "--json", "--room", room).stdout)["devices"][0]
    assert (listed["scales"], listed["present"]) == (["3B", "3A"], False)
    assert midgrey("sliders", "remove", "--seats", "3", "--room", room).stdout == "Removed 3A, 3B.\n"
    assert "sliders" not in room.read_text()


def test_wrong_calls():
    assert "--seats 1-6" in midgrey("sliders", "assign", status=2).stderr
    assert "Assign the sliders first" in midgrey("sliders", "calibrate", status=1).stderr
