"""Time code and tones from outside Midgrey: libltc through ctypes, and plain sines."""

import csv
import ctypes
import subprocess
import sys
from pathlib import Path

import numpy as np

BOTTOM, TOP = 0.1, 0.8
_FRAME_BYTES, _FRAME_START = 512, 16  # room for an LTCFrameExt, and where it keeps its first sample


class _Label(ctypes.Structure):
    _fields_ = [("zone", ctypes.c_char * 6)] + [
        (name, ctypes.c_ubyte) for name in ("year", "month", "day", "hour", "min", "sec", "frame")
    ]

    def text(self, drop):
        return f"{self.hour:02}:{self.min:02}:{self.sec:02}{';' if drop else ':'}{self.frame:02}"


def _libltc():
    library = ctypes.CDLL("libltc.so.11")
    library.ltc_encoder_create.restype = library.ltc_decoder_create.restype = ctypes.c_void_p
    library.ltc_frame_get_user_bits.restype = ctypes.c_ulong
    return library


def libltc_wave(rate, sample_rate, frames, start=(0, 59, 58, 0), drop=False, user_bits=0):
    """Time code by libltc, band-limited as a sound card would give it, and each frame's label."""
    ltc, over = _libltc(), 96_000 // sample_rate
    encoder = ctypes.c_void_p(
        ltc.ltc_encoder_create(ctypes.c_double(over * sample_rate), ctypes.c_double(rate), int(rate == 25), 0)
    )
    label, word = _Label(b"+0000", 0, 0, 0, *start), ctypes.create_string_buffer(16)
    ltc.ltc_encoder_set_user_bits(encoder, ctypes.c_ulong(user_bits))
    ltc.ltc_encoder_get_frame(encoder, word)
    word[1] = word.raw[1] & ~4 | 4 * drop
    ltc.ltc_encoder_set_frame(encoder, word)
    ltc.ltc_encoder_set_timecode(encoder, ctypes.byref(label))
    buffer, chunks, labels = ctypes.create_string_buffer(8192), [], []
    for _ in range(frames):
        ltc.ltc_encoder_get_timecode(encoder, ctypes.byref(label))
        labels.append(label.text(drop))
        ltc.ltc_encoder_encode_frame(encoder)
        size = ltc.ltc_encoder_copy_buffer(encoder, buffer)
        chunks.append(buffer.raw[:size])
        ltc.ltc_encoder_inc_timecode(encoder)
    ltc.ltc_encoder_free(encoder)
    wave = (np.frombuffer(b"".join(chunks), np.uint8) - 128.0) / 256
    taps = np.sinc(np.arange(-48, 49) * 0.9 / over) * np.hanning(97)
    return np.convolve(wave, taps / taps.sum(), "same")[::over].astype(np.float32), labels


def spiky_wave(rate, sample_rate, frames, microseconds, drop=False):
    """libltc's time code through a capacitor with this time constant, then a card's filter. Its peak is 0.4."""
    wave, labels = libltc_wave(rate, 96_000, frames, drop=drop)
    over, size = 192_000 // sample_rate, wave.size * sample_rate // 96_000
    places = np.arange(size * over) * 96_000 / (over * sample_rate)
    square = np.sign(np.interp(places, np.arange(wave.size), wave))
    padded = 1 << size.bit_length()
    cycles = np.fft.rfftfreq(padded)  # a sample
    turn = 2j * np.pi * cycles * sample_rate * microseconds / 1e6
    response = turn / (1 + turn) * np.clip(10 * (0.5 - cycles), 0, 1)
    spikes = np.fft.irfft(np.fft.rfft(square, padded * over)[: cycles.size] * response)[:size]
    return (0.4 * spikes / np.abs(spikes).max()).astype(np.float32), labels


def libltc_read(wave, sample_rate, rate):
    """The label, first sample and user bits of each frame that libltc finds."""
    ltc, wave = _libltc(), np.ascontiguousarray(wave, np.float32)
    decoder = ctypes.c_void_p(ltc.ltc_decoder_create(round(sample_rate / rate), 32))
    frame, label, found = ctypes.create_string_buffer(_FRAME_BYTES), _Label(), []
    for start in range(0, wave.size, 1024):
        block = wave[start : start + 1024]
        ltc.ltc_decoder_write_float(
            decoder, ctypes.c_void_p(block.ctypes.data), ctypes.c_size_t(block.size), ctypes.c_longlong(start)
        )
        while ltc.ltc_decoder_read(decoder, frame):
            ltc.ltc_frame_to_time(ctypes.byref(label), frame, 0)
            first = ctypes.c_longlong.from_buffer(frame, _FRAME_START).value
            found.append((label.text(frame.raw[1] & 4), first, ltc.ltc_frame_get_user_bits(frame)))
    ltc.ltc_decoder_free(decoder)
    return found


def slider_tone(positions, sample_rate, hertz=1000, bottom=BOTTOM, top=TOP):
    """A slider's tone, with a little hum and noise. It is unplugged where its position is NaN."""
    seconds = np.arange(len(positions)) / sample_rate
    amplitudes = np.nan_to_num(bottom + (top - bottom) * np.asarray(positions) / 100)
    faults = (
        0.01
        + 0.01 * np.sin(2 * np.pi * 50 * seconds)
        + np.random.default_rng(1).normal(0, 0.002, seconds.size)
    )
    return (amplitudes * np.sin(2 * np.pi * hertz * seconds) + faults).astype(np.float32)


def make_capture(folder, *options):
    """capture.wav, calibration.wav and truth.csv, by tone_capture.py."""
    script = Path(__file__).with_name("tone_capture.py")
    subprocess.run([sys.executable, script, folder, *map(str, options)], check=True)
    return folder


def read_rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def worst_error(decoded, truth):
    """Of one table against another, whose headings, time codes and empty cells it must share."""
    ours, theirs = read_rows(decoded), read_rows(truth)
    ours = ours[: len(theirs)]
    assert ours[0] == theirs[0]
    assert [row[0] for row in ours] == [row[0] for row in theirs]
    ours, theirs = (
        np.array([[float(cell or "nan") for cell in row[1:]] for row in rows[1:]]) for rows in (ours, theirs)
    )
    assert np.array_equal(np.isnan(ours), np.isnan(theirs))
    return np.nanmax(np.abs(ours - theirs))
