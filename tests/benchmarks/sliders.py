"""How soon a movement is stamped, and what twelve busy sliders cost the picture.

python tests/benchmarks/sliders.py [--moves 200] [--frames 50] [--format 720x576]
"""

import argparse
import multiprocessing
import os
import random
import sqlite3
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np
import psutil
import serial
import tomlkit

sys.path.insert(0, str(Path(__file__).parents[1]))

from midgrey.clock import now
from midgrey.devices.kinds import open_sliders
from midgrey.record.file import RECORD_FILE
from midgrey.room.settings import Room
from support.commands import MIDGREY
from support.slider_devices import Faders, Joystick, SerialBox, jack_server, wait_for
from support.studies import make_study
from support.witness import Screen

SCALES = [f"{seat}{scale}" for seat in range(1, 7) for scale in "AB"]
FINAL = [70 * (index + 1) for index in range(12)]


def spread(seconds):
    return "{:6.2f} {:6.2f} {:6.2f}".format(*np.percentile(np.array(seconds) * 1000, [50, 99, 100]))


def delays(move, stamps, moves):
    """From just before each movement is sent to the time that it is given."""
    found = []
    for index in range(moves + 2):
        time.sleep(random.uniform(0.01, 0.02))
        stamps()
        sent = now()
        move(index % 2)
        found.append(wait_for(stamps)[0] - sent)
    return found[2:]


def midgrey_delays(table, move, moves):
    [slider] = open_sliders(Room(sliders=[table | {"channels": ["1A"]}]))
    slider.start()
    wait_for(lambda: move(1) or slider.raw())
    time.sleep(0.2)
    try:
        return delays(move, lambda: [each.time for each in slider.poll(now())], moves)
    finally:
        slider.stop()


def readline_delays(box, moves):
    """The floor: a thread that does nothing but wait in pyserial's readline."""
    stamps, done = [], threading.Event()

    def listen():
        while not done.is_set():
            if port.readline():
                stamps.append(now())

    with serial.Serial(str(box.path), timeout=0.1) as port:
        (thread := threading.Thread(target=listen)).start()
        found = delays(lambda _: box.write(b"1\n"), lambda: [stamps.pop() for _ in list(stamps)], moves)
        done.set()
        thread.join()
    return found


def stamping(folder, moves):
    print(f"{'Stamp after arrival, ms':32} median    p99  worst")
    with SerialBox(folder / "idle", [0], rate=None) as box:
        print(f"{'bare pyserial readline':32} {spread(readline_delays(box, moves))}")
    with SerialBox(folder / "box", [1000]) as box:

        def move(up):
            box.set(0, 1000 * up)
            box.write(b"%d\n" % (1000 * up))

        print(
            f"{'serial':32} {spread(midgrey_delays({'kind': 'serial', 'device': str(box.path)}, move, moves))}"
        )
    with Joystick("Board", [0]) as board:
        found = midgrey_delays(
            {"kind": "joystick", "device": "Board"}, lambda up: board.set(0, 30000 * up), moves
        )
        print(f"{'joystick':32} {spread(found)}")
    with jack_server(), Faders("desk") as desk:
        found = midgrey_delays({"kind": "midi", "device": "desk"}, lambda up: desk.set(0, 127 * up), moves)
        print(f"{'MIDI, with a JACK cycle of 2.7':32} {spread(found)}")


def stream(boxes, rate, settle, done, results):
    """In a process of its own. Slider 1A jumps 20 times a second, and the others sweep without pause."""
    width, jumps, line, start = 12 // len(boxes), [], 0, now()
    while not done.is_set():
        line += 1
        time.sleep(max(0, start + line / rate - now()))
        values = FINAL
        if not settle.is_set():
            step = line * 20 // rate
            values = [
                100 + 50 * (step % 16),
                *(abs((3 * line + 150 * i) % 2000 - 1000) for i in range(1, 12)),
            ]
            if not jumps or jumps[-1][1] != values[0] / 10:
                jumps.append((now(), values[0] / 10))
        for index, box in enumerate(boxes):
            box.write(",".join(map(str, values[index * width :][:width])).encode() + b"\n")
    results.put(jumps)


def session(folder, count, rate, frames, size):
    study = make_study(folder, sources=2, hrcs=1, seats=6, frames=frames, size=size)
    fork = multiprocessing.get_context("fork")
    settle, done, results, cpu = fork.Event(), fork.Event(), fork.SimpleQueue(), {}
    with ExitStack() as stack:
        screen = stack.enter_context(Screen((max(1280, size[0]), max(720, size[1]))))
        boxes = [stack.enter_context(SerialBox(folder / f"box{i}", [], rate=None)) for i in range(count)]
        tables = [
            {"kind": "serial", "device": str(box.path), "channels": names.tolist(), "bottom": 0, "top": 1000}
            for box, names in zip(boxes, np.split(np.array(SCALES), count), strict=True)
        ]
        (folder / "room.toml").write_text(tomlkit.dumps({"sliders": tables}))
        fork.Process(target=stream, args=(boxes, rate, settle, done, results)).start()
        stack.callback(done.set)
        command = [*MIDGREY, "run", folder, "--group", "1", "--room", folder / "room.toml", "--yes"]
        log = stack.enter_context((folder / "log").open("w"))
        process = subprocess.Popen(command, env=screen.env, stdout=subprocess.DEVNULL, stderr=log)

        def on_tick(showings, _):
            if len(showings) in (1, 8) and len(showings) not in cpu:
                cpu[len(showings)] = np.array([sum(psutil.Process(process.pid).cpu_times()[:2]), now()])
            if len(showings) == 8:
                settle.set()

        showings = screen.watch(process, 600, on_tick)
    jumps = results.get()
    assert process.returncode == 0, (folder / "log").read_text()
    with closing(sqlite3.connect(study.folder / RECORD_FILE)) as record:
        rows = record.execute("SELECT seat || scale, time, position FROM readings ORDER BY time").fetchall()
    last = {name: position for name, _, position in rows}
    kept = sum(last[name] == raw / 10 for name, raw in zip(SCALES, FINAL, strict=True))
    stamps = np.array([stamp for name, stamp, _ in rows if name == "1A"])
    late = [stamps[stamps.searchsorted(sent)] - sent for sent, _ in jumps if sent > cpu[1][1]]
    missed = sum(frames - len(each.frames) for each in showings)
    jitter, share = max(each.jitter_ms for each in showings), np.divide(*(cpu[8] - cpu[1]))
    name = f"{count} box{'es' * (count > 1)}, {rate} lines a second"
    print(f"{name:32} {spread(late)} {missed:4}/{8 * frames} {jitter:9.1f} {share:5.0%} {kept:5}/12")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--moves", type=int, default=200)
    parser.add_argument("--frames", type=int, default=50, help="of each clip")
    parser.add_argument("--format", type=lambda text: tuple(map(int, text.split("x"))), default=(720, 576))
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["MIDGREY_HOME"] = scratch
        stamping(Path(scratch), args.moves)
        print(f"\n{'Twelve sliders in a session':32} median    p99  worst   missed jitter ms   CPU   finals")
        for index, (count, rate) in enumerate([(1, 20), (1, 1000), (6, 1000), (12, 1000)]):
            session(Path(scratch, str(index)), count, rate, args.frames, args.format)


if __name__ == "__main__":
    main()
