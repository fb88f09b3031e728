"""What 24 phones at 30 movements a second cost the picture, and how truly their movements are timed.

python tests/benchmarks/phones.py [--frames 150] [--format 720x576]

An SSCQE session is played twice: with no phone connected, and with a client on every seat. Each client speaks
the page's protocol, through a proxy that delays everything by 20 to 300 ms each way.
"""

import argparse
import asyncio
import multiprocessing
import os
import socket
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import psutil

sys.path.insert(0, str(Path(__file__).parents[1]))

from midgrey.clock import now
from midgrey.devices.phone.links import links
from midgrey.record.file import RECORD_FILE
from midgrey.room.settings import Room
from midgrey.tasks.room.phones import use_phones
from support.commands import MIDGREY
from support.phones import Client
from support.studies import make_study
from support.waiting import until
from support.wifi import Wifi, free_port
from support.witness import Screen

SEATS, RATE = 24, 30


def is_open(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wave(port, seat_links):
    """Move every phone until killed. A position tells the true time of its movement, modulo 100 s."""
    until(lambda: is_open(port))
    clients = [
        Client(f"http://127.0.0.1:{Wifi(port, seat).port}{urlsplit(link).path}")
        for seat, link in seat_links.items()
    ]

    async def move():
        start = now()
        running = [asyncio.create_task(client.run()) for client in clients]
        for step in range(10**9):
            await asyncio.sleep(start + step / RATE - now())
            for client in clients:
                client.move((time := now()) % 100, time)
            if all(task.done() for task in running):
                return

    asyncio.run(move())


def session(folder, has_phones, frames, size):
    make_study(folder, "sscqe", sources=2, hrcs=1, seats=SEATS, frames=frames, size=size)
    room = use_phones(Room(), f"127.0.0.1:{(port := free_port())}", range(1, SEATS + 1))
    hands, cpu = (
        multiprocessing.get_context("fork").Process(target=wave, args=(port, links(room)), daemon=True),
        [],
    )
    if has_phones:
        hands.start()
    with Screen((max(1280, size[0]), max(720, size[1]))) as screen, (folder / "log").open("w") as log:
        command = [*MIDGREY, "run", folder, "--group", "1", "--yes"]
        process = subprocess.Popen(command, env=screen.env, stdout=subprocess.DEVNULL, stderr=log)

        def on_tick(showings, _):
            if len(showings) > len(cpu):
                cpu.append(np.array([sum(psutil.Process(process.pid).cpu_times()[:2]), now()]))

        showings = screen.watch(process, 600, on_tick)
    if has_phones:
        hands.kill()
    assert process.returncode == 0, (folder / "log").read_text()
    with closing(sqlite3.connect(folder / RECORD_FILE)) as record:
        late, dropped = record.execute(
            "SELECT sum(state = 'late'), sum(state = 'dropped') FROM frames"
        ).fetchone()
        moves = record.execute("SELECT time, position FROM readings WHERE moved").fetchall()
    errors = [1000 * abs((time - position + 50) % 100 - 50) for time, position in moves]
    missed = sum(frames - len(each.frames) for each in showings)
    print(
        f"{SEATS if has_phones else 0:6} {missed:4}/{len(showings) * frames} {late:5} {dropped:7}",
        f"{max(each.jitter_ms for each in showings):9.1f} {np.divide(*(cpu[-1] - cpu[0])):5.0%} {len(moves):7}",
        "{:9.0f} {:5.0f} {:5.0f}".format(*np.percentile(errors, [50, 99, 100])) if errors else "",
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--frames", type=int, default=150, help="of each clip")
    parser.add_argument("--format", type=lambda text: tuple(map(int, text.split("x"))), default=(720, 576))
    args = parser.parse_args()
    print("phones   missed  late dropped jitter ms   CPU   moves  error ms   p99 worst")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["MIDGREY_HOME"] = scratch
        for has_phones in (False, True):
            session(Path(scratch, str(has_phones)), has_phones, args.frames, args.format)


if __name__ == "__main__":
    main()
