"""Who gets in, and what bad input does, on a real server on loopback."""

import asyncio
import json
import logging
import re
import socket
import subprocess
import sys
from contextlib import ExitStack

import aiohttp
import psutil
import pytest

from midgrey.clock import now
from midgrey.devices.phone import limits, links
from midgrey.devices.phone.sliders import PhoneSliders
from midgrey.errors import MidgreyError
from midgrey.room.settings import Room, default_room_path
from support.commands import midgrey
from support.phones import Client, connect
from support.studies import make_study
from support.waiting import until
from support.wifi import free_port

HELLO = json.dumps({"type": "hello", "phone": "a" * 16})
REPORT = {"type": "report", "clock": "b" * 16, "sent": 1.0, "echo": None, "last_number": 0}
MOVE = {
    "clock": "b" * 16,
    "number": 1,
    "at": 1.0,
    "showing": None,
    "letter": "A",
    "position": 5,
    "moved": True,
}


@pytest.fixture
def phones():
    room = Room(sliders=[{"kind": "phone", "device": f"127.0.0.1:{free_port()}", "channels": ["1A", "2A"]}])
    served = PhoneSliders(room.sliders[0], "de")
    served.start()
    served.table, served.links = room.sliders[0], links.links(room)
    served.address = ("127.0.0.1", int(room.sliders[0].device.split(":")[1]))
    yield served
    served.stop()


def in_session(work):
    async def run():
        async with aiohttp.ClientSession() as session:
            return await work(session)

    return asyncio.run(run())


def status(url, method="GET"):
    async def ask(session):
        async with session.request(method, url) as response:
            return response.status

    return in_session(ask)


def still_votes(phones, client, seat=2):
    client.move(61.0)
    heard = until(lambda: [each for each in phones.poll(now()) if each.position is not None])
    return [(each.seat, each.position) for each in heard] == [(seat, 61.0)]


def test_only_a_seats_link_opens_anything(phones):
    link = phones.links[1]
    root, near_miss = link.rsplit("/", 2)[0], link[:-2] + ("0/" if link[-2] != "0" else "1/")
    assert [status(url) for url in (link, link[:-1], f"{link}main.js")] == [200] * 3
    wrong = (
        f"{root}/",
        f"{root}/main.js",
        near_miss,
        f"{near_miss}socket",
        f"{link}links.json",
        f"{root}/é/",
    )
    assert {status(url) for url in wrong} | {status(link, "POST")} == {404}
    assert status(f"{link}socket") == 403  # with no Origin


def test_another_sites_page_cannot_use_a_link(phones):
    async def ask(session):
        await connect(session, phones.links[1], origin="http://example.invalid")

    with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
        in_session(ask)


@pytest.mark.parametrize(
    "messages",
    [
        ["{"],
        [b"\0"],
        ["[" * 5000],
        [HELLO],
        [json.dumps(REPORT) + " " * limits.MESSAGE_BYTES],
        [json.dumps(REPORT | {"seat": 2})],
        [json.dumps({"type": "stop"})],
        [json.dumps(REPORT | {"sent": float("nan")})],
        [json.dumps(REPORT | {"moves": [MOVE | {"position": 101}]})],
        [json.dumps(REPORT)] * 10 * limits.MESSAGES_AT_ONCE,
    ],
    ids=["json", "binary", "nested", "hello", "large", "seat", "command", "nan", "range", "rate"],
)
def test_bad_input_closes_that_connection_alone(phones, messages, monkeypatch):
    monkeypatch.setattr(limits, "SILENT_SECONDS", 1000)  # so that silence is not what closes it

    async def send(session):
        async with connect(session, phones.links[1]) as ours:
            try:
                for message in (HELLO, *messages):
                    await (ours.send_bytes if isinstance(message, bytes) else ours.send_str)(message)
            except ConnectionError:
                return
            async with asyncio.timeout(30):
                async for _ in ours:
                    pass

    with Client(phones.links[2]) as neighbour:
        in_session(send)
        assert still_votes(phones, neighbour)


def test_idle_connections_are_limited_and_keep_no_phone_out(phones, monkeypatch):
    monkeypatch.setattr(limits, "CONNECTIONS", 8)
    monkeypatch.setattr(limits, "SILENT_SECONDS", 1000)
    with ExitStack() as stack:
        idle = [stack.enter_context(socket.create_connection(phones.address, 30)) for _ in range(12)]
        assert idle[0].recv(1) == b""
        assert still_votes(phones, stack.enter_context(Client(phones.links[2])))


def test_a_broken_request_leaves_its_link_in_no_log(phones, caplog, capfd):
    caplog.set_level(logging.DEBUG)
    secret = phones.links[1].split("/")[3]
    with socket.create_connection(phones.address, 30) as ours:
        ours.sendall(f"GET /{secret}/ HTTP/9.x\r\n\r\n".encode())
        assert b" 400 " in ours.recv(100)
    assert secret not in caplog.text + "".join(capfd.readouterr())


def test_a_second_phone_votes_only_once_admitted_and_a_reload_is_no_second_phone(phones):
    with Client(phones.links[2]) as first, Client(phones.links[2]) as second:
        second.move(5.0)
        assert second.role == "second" and "second phone asks for seat 2" in phones.alarms()[0]
        links.decide(2, admit=False)
        until(lambda: second.role == "dismissed")
        with Client(phones.links[2], first.phone) as reloaded:
            assert reloaded.role == "seated" and still_votes(phones, reloaded)
    assert phones.take_events() == [("second phone", "seat 2: turned away")]


def test_renewing_shuts_the_old_link_at_once(phones):
    with Client(phones.links[1]) as old, Client(phones.links[2]) as neighbour:
        links.renew([1])
        until(lambda: old.role == "dismissed")
        assert "gilt nicht mehr" in old.page["text"] and status(phones.links[1]) == 404
        assert still_votes(phones, neighbour)


def test_the_port_is_open_on_the_given_address_alone_and_only_until_the_end(phones):
    def listening():
        found = psutil.Process().net_connections("tcp")
        return [
            tuple(each.laddr)
            for each in found
            if each.status == "LISTEN" and each.laddr.port == phones.address[1]
        ]

    assert listening() == [phones.address]
    with pytest.raises(MidgreyError, match="another program has this port"):
        PhoneSliders(phones.table, "en").start()
    phones.stop()
    assert listening() == []


@pytest.mark.parametrize("device", ["", "8750", "0.0.0.0:8750", "[::]:8750", "10.0.0.300:80", "127.0.0.1:0"])
def test_an_address_must_be_one_address_and_a_port(device):
    with pytest.raises(MidgreyError, match=r"like 192\.168\.1\.20:8750"):
        Room(sliders=[{"kind": "phone", "device": device, "channels": ["1A"]}])


def test_links_stay_the_same_until_they_are_renewed():
    def listed():
        return json.loads(midgrey("sliders", "links", "--json").stdout)

    default_room_path().parent.mkdir()
    default_room_path().write_text(
        '[[sliders]]\nkind = "phone"\ndevice = "127.0.0.1:8750"\nchannels = ["1A", "1B", "3A"]'
    )
    before = listed()
    assert list(before) == ["1", "3"] and before["1"] != before["3"]
    assert re.fullmatch(r"http://127\.0\.0\.1:8750/[0-9a-f]{32}/", before["1"])
    midgrey("sliders", "renew", "--seats", "3")
    assert [seat for seat, link in listed().items() if link != before[seat]] == ["3"]
    (links.folder() / "links.json").write_text("[")
    assert "damaged. Renew them" in midgrey("sliders", "links", status=1).stderr


def test_a_room_without_phones_never_loads_aiohttp(tmp_path):
    make_study(tmp_path, sources=2, hrcs=1, frames=2)
    script = f"""
import sys
from pathlib import Path
import midgrey.cli.main, midgrey.console.room.phone_panel, midgrey.tasks.run.check
from midgrey.study.folder import load_study
from support.studies import simulate
simulate(load_study(Path({str(tmp_path)!r})))
assert "aiohttp" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", f"import sys; sys.path[:] = {sys.path!r}\n{script}"], check=True)
