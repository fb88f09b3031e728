import socket
import subprocess
from contextlib import closing

import cv2
import numpy as np
import pytest
from PySide6.QtGui import QDesktopServices, QImage

from midgrey.console.run.seats import SeatTile
from midgrey.devices.phone.links import links
from midgrey.presenter.live import SeatState
from midgrey.room.settings import load_room
from support.console import Console, quick_study
from support.phones import Client
from support.wifi import free_port


@pytest.fixture
def console(qtbot, tmp_path):
    quick_study(tmp_path, seats=2)
    with closing(Console(qtbot, tmp_path)) as opened:
        yield opened


def turn_on(console, address):
    panel = console.open("room", "Phones")
    console.find("Address").setEditText(address)
    console.click("Turn on")
    return panel


def scanned(tile):
    image = tile.code.pixmap().toImage().convertToFormat(QImage.Format.Format_Grayscale8)
    pixels = np.array(image.constBits()).reshape(image.height(), -1)
    return cv2.QRCodeDetectorAruco().detectAndDecode(pixels)[0]


def is_open(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def test_an_operator_turns_phones_on_sees_them_connect_and_renews_a_code(console):
    panel = turn_on(console, f"127.0.0.1:{(port := free_port())}")
    console.wait(lambda: "firewall" in console.text())
    before = links(load_room())
    assert {seat: scanned(tile) for seat, tile in panel.tiles.items()} == before
    assert list(before) == [1, 2]
    with Client(before[1]) as first:
        console.wait(lambda: console.find("Seat 1: Connected") and " ms" in console.text())
        assert "firewall" not in console.text()
        with Client(before[1]) as second:
            console.click("Admit")
            console.wait(lambda: (first.role, second.role) == ("dismissed", "seated"))
    console.wait(lambda: console.find("Seat 1: Lost"))
    console.click("Renew seat 2")
    console.click("Renew")
    after = links(load_room())
    assert after[1] == before[1] and scanned(panel.tiles[2]) == after[2] != before[2]
    console.open("room", "Screens")
    assert not is_open(port)
    console.open("room", "Phones")
    assert is_open(port)
    console.click("Turn off")
    assert not is_open(port) and not load_room().sliders


def test_printed_cards_hold_each_seats_link(console, monkeypatch, tmp_path):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toLocalFile()) or True)
    turn_on(console, f"127.0.0.1:{free_port()}")
    console.click("Print")
    subprocess.run(["pdftoppm", "-r", "100", "-gray", "-singlefile", *opened, tmp_path / "page"], check=True)
    halves = np.array_split(cv2.imread(str(tmp_path / "page.pgm"), 0), 2, axis=1)
    found = [cv2.QRCodeDetectorAruco().detectAndDecode(half)[0] for half in halves]
    assert found == list(links(load_room()).values())


def test_a_wrong_address_is_refused_and_nothing_is_stored(console):
    panel = turn_on(console, "my laptop")
    assert "no address for phones" in panel.notice.text() and not load_room().sliders


@pytest.mark.parametrize(
    ("state", "phone", "words"),
    [("not yet", "connected", "Connected"), ("voted", "connected", "Voted"), ("no signal", "lost", "Lost")],
)
def test_a_sessions_tile_says_how_the_phone_is(qtbot, state, phone, words):
    seat = SeatState(1, 1, state, phone=phone, delay_ms=42)
    qtbot.addWidget(tile := SeatTile(seat, is_continuous=False))
    tile.show_seat(seat, is_opening=False)
    assert (tile.words.text(), tile.phone.text()) == (words, "Phone, 42 ms")
