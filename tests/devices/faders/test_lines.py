from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from midgrey.devices.faders.lines import LineParser, numbers

rows = st.lists(st.lists(st.integers(-40000, 70000), min_size=4, max_size=4), min_size=1, max_size=20)


def encoded(row, end=b"\n"):
    return ",".join(map(str, row)).encode() + end


def parse(data, cuts=(), parser=None):
    parser = parser or LineParser()
    edges = [0, *sorted(cut % (len(data) + 1) for cut in cuts), len(data)]
    return [numbers(line) for start, stop in pairwise(edges) for line in parser.feed(data[start:stop])]


def settled():
    parser = LineParser()
    parser.feed(b"0,0,0,0\n" * 30)
    return parser


@given(rows, st.sampled_from([b"\n", b"\r\n", b"\r", b",\r\n"]), st.lists(st.integers(0, 999)))
def test_lines_come_out_as_sent_however_the_bytes_are_split(sent, end, cuts):
    parser = settled()
    assert parse(b"".join(encoded(row, end) for row in sent), cuts, parser) == sent
    assert parser.skipped == 0


@given(rows, st.integers(0, 40))
def test_joining_in_the_middle_of_a_line_gives_only_whole_lines(sent, skipped):
    first = encoded([1023, 512, 77, 300])
    got = parse(first[min(skipped, len(first) - 1) :] + b"".join(map(encoded, sent)))
    assert got in (sent, sent[1:])


@given(st.binary(max_size=3000), rows, st.lists(st.integers(0, 4000)))
def test_any_noise_is_survived_and_the_lines_after_it_are_read(noise, sent, cuts):
    got = parse(noise + b"\n" + b"".join(map(encoded, sent)), cuts, settled())
    assert got[-len(sent) :] == sent
    assert all(len(row) == 4 for row in got)


@given(rows, st.data())
def test_a_line_with_a_foreign_byte_is_dropped_alone(sent, data):
    victim = data.draw(st.integers(0, len(sent) - 1))
    lines = [encoded(row) for row in sent]
    at = data.draw(st.integers(0, len(lines[victim]) - 1))
    byte = data.draw(st.integers(0, 255).filter(lambda each: each not in b"0123456789+-, \t\r\n"))
    lines[victim] = lines[victim][:at] + bytes([byte]) + lines[victim][at:]
    parser = settled()
    assert parse(b"".join(lines), parser=parser) == sent[:victim] + sent[victim + 1 :]
    assert parser.skipped == 1


@pytest.mark.parametrize(
    "line",
    [
        b"1,2,3",
        b"1,2,3,4,5",
        b"1,2,,4",
        b",2,3,4",
        b"1.5,2,3,4",
        b"1_0,2,3,4",
        b"1 2,3,4,5",
        b"9" * 5000 + b",2,3,4",
    ],
    ids=lambda line: line[:12].decode(),
)
def test_what_is_not_a_whole_line_is_skipped(line):
    assert parse(line + b"\n5,6,7,8\n", parser=settled()) == [[5, 6, 7, 8]]


def test_a_banner_before_the_first_line_is_not_counted_as_noise():
    parser = LineParser()
    assert parse(b"\xf0boot\nSliders v2\n1, 2\n3, 4\n5, 6\n", parser=parser) == [[3, 4], [5, 6]]
    assert parser.skipped == 0


def test_a_width_learnt_from_two_half_lines_is_unlearnt():
    assert parse(b"\n1\n2\n" + b"7,8\n" * 4)[-1] == [7, 8]
