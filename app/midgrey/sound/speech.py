"""Spoken words as samples, from the system's speech synthesizer or from a lab's own recordings."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

import av
import numpy as np
import soundfile
from numpy.typing import NDArray

from midgrey.errors import MidgreyError

Samples = NDArray[np.float32]

_SUFFIXES = (".wav", ".flac", ".ogg", ".aiff", ".aif", ".mp3")
_LONGEST_SECONDS = 30
_PEAK = 0.7
_OR_RECORD = "Or set sound.recordings in room.toml to a folder of your own."
_LETTERS = {"ja": {"A": "エー", "B": "ビー"}}
"""Where a voice would change to English for a Latin letter."""
_POWERSHELL = """
$ErrorActionPreference = 'Stop'
Add-Type -AssemblyName System.Speech
$speaker = New-Object System.Speech.Synthesis.SpeechSynthesizer
$voice = $speaker.GetInstalledVoices() | Where-Object {
    $_.Enabled -and $_.VoiceInfo.Culture.TwoLetterISOLanguageName -eq $env:MIDGREY_LANGUAGE
} | Select-Object -First 1
if (-not $voice) { [Console]::Error.WriteLine('no such voice is installed'); exit 1 }
$speaker.SelectVoice($voice.VoiceInfo.Name)
foreach ($file in Get-ChildItem -LiteralPath $env:MIDGREY_FOLDER -Filter *.txt) {
    $speaker.SetOutputToWaveFile([IO.Path]::ChangeExtension($file.FullName, 'wav'))
    $speaker.Speak([IO.File]::ReadAllText($file.FullName))
}
$speaker.Dispose()
"""


def prepare(
    words: Iterable[str], language: str, recordings: Path | None, sample_rate: int
) -> dict[str, Samples]:
    """Each word, which is a number or a letter, in mono and with no silence around it."""
    wanted = sorted(set(words))
    if recordings:
        return {
            word: _load(path, sample_rate) for word, path in _recorded(wanted, language, recordings).items()
        }
    with tempfile.TemporaryDirectory(prefix="midgrey-speech-") as scratch:
        texts = {word: Path(scratch, f"{index}.txt") for index, word in enumerate(wanted)}
        for word, path in texts.items():
            path.write_text(_LETTERS.get(language, {}).get(word, word), encoding="utf-8")
        _SYNTHESIZERS.get(sys.platform, _espeak)(Path(scratch), language)
        return {word: _load(path.with_suffix(".wav"), sample_rate) for word, path in texts.items()}


def _recorded(words: list[str], language: str, folder: Path) -> dict[str, Path]:
    """Such as 7.wav and A.wav, in the folder or in one within it that is named for the language."""
    if not folder.is_dir():
        raise MidgreyError(
            f"{folder}: there is no such folder of announcements. Correct sound.recordings in room.toml.",
            "sound.recordings",
        )
    folder = folder / language if (folder / language).is_dir() else folder
    files = {p.stem.upper().lstrip("0"): p for p in sorted(folder.iterdir()) if p.suffix.lower() in _SUFFIXES}
    if missing := sorted((word for word in words if word not in files), key=lambda word: (len(word), word)):
        names = ", ".join(f"{word}.wav" for word in missing[:8]) + (", ..." if len(missing) > 8 else "")
        raise MidgreyError(
            f"{folder}: it lacks {names}. Record them, or take sound.recordings out of room.toml to use the "
            "system's voice.",
            "sound.recordings",
        )
    return {word: files[word] for word in words}


def _load(path: Path, sample_rate: int) -> Samples:
    try:
        with soundfile.SoundFile(path) as file:
            if file.frames > _LONGEST_SECONDS * file.samplerate:
                raise MidgreyError(
                    f"{path}: it is over {_LONGEST_SECONDS} s long. Cut it down to its one word."
                )
            samples, rate = (
                np.nan_to_num(file.read(dtype="float32", always_2d=True)).mean(axis=1),
                file.samplerate,
            )
    except soundfile.SoundFileError as error:
        raise MidgreyError(f"{path}: it cannot be read as sound. Save it again as a WAV file.") from error
    peak = np.abs(samples).max(initial=0)
    if peak < 0.001:
        raise MidgreyError(f"{path}: it is silent. Record it again.")
    loud = np.flatnonzero(np.abs(samples) > peak / 50)
    margin = rate // 50
    return _resampled(
        samples[max(0, loud[0] - margin) : loud[-1] + margin] * (_PEAK / peak), rate, sample_rate
    )


def _resampled(samples: Samples, rate: int, wanted: int) -> Samples:
    frame = av.AudioFrame.from_ndarray(samples[np.newaxis].astype(np.float32), format="flt", layout="mono")
    frame.sample_rate = rate
    resampler = av.AudioResampler("flt", "mono", wanted)
    frames = [*resampler.resample(frame), *resampler.resample(None)]
    return np.concatenate([each.to_ndarray()[0] for each in frames], dtype=np.float32)


def _espeak(folder: Path, language: str) -> None:
    program = shutil.which("espeak-ng") or shutil.which("espeak") or "espeak-ng"
    fix = "Install the package espeak-ng."
    for text in folder.glob("*.txt"):
        _run([program, "-v", language, "-b", "1", "-f", str(text), "-w", str(text.with_suffix(".wav"))], fix)


def _say(folder: Path, language: str) -> None:
    fix = "Add a voice under System Settings, Accessibility, Spoken Content."
    voices = re.findall(rf"(?m)^(.+?)\s+{language}[_-]\w+\s+#", _run(["say", "-v", "?"], fix))
    if not voices:
        raise MidgreyError(f"The system has no voice for the language {language!r}. {fix} {_OR_RECORD}")
    # The list is alphabetical, and opens with novelty voices.
    voice = next((each for each in voices if each in ("Samantha", "Daniel")), voices[0])
    for text in folder.glob("*.txt"):
        output = ["-o", str(text.with_suffix(".wav")), "--data-format=LEI16@22050"]
        _run(["say", "-v", voice, "-f", str(text), *output], fix)


def _system_speech(folder: Path, language: str) -> None:
    _run(
        ["powershell", "-NoProfile", "-NonInteractive", "-Command", _POWERSHELL],
        f"Add a voice for the language {language!r} under Settings, Time & language, Speech.",
        {"MIDGREY_FOLDER": str(folder), "MIDGREY_LANGUAGE": language},
    )


_SYNTHESIZERS: dict[str, Callable[[Path, str], None]] = {"darwin": _say, "win32": _system_speech}
"""Each turns every text file in a folder into a WAV file beside it."""


def _run(command: list[str], fix: str, variables: Mapping[str, str] | None = None) -> str:
    try:
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="oem" if sys.platform == "win32" else "utf-8",
            errors="replace",
            timeout=120,
            env={**_system_environment(), **(variables or {})},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise MidgreyError(
            f"Announcements need a speech synthesizer, and {command[0]} does not run. {fix} {_OR_RECORD}"
        ) from error
    if done.returncode:
        raise MidgreyError(f"{command[0]} could not speak ({done.stderr.strip()[:200]}). {fix} {_OR_RECORD}")
    return done.stdout


def _system_environment() -> dict[str, str]:
    """A bundle puts its own libraries first, and the system's programs may not run with those.

    LD_LIBRARY_PATH_ORIG is no help: in a presenter that the console started, it names the bundle too.
    """
    environment = dict(os.environ)
    if bundle := getattr(sys, "_MEIPASS", None):
        folders = environment.pop("LD_LIBRARY_PATH", "").split(os.pathsep)
        if others := [each for each in folders if each and not Path(each).is_relative_to(bundle)]:
            environment["LD_LIBRARY_PATH"] = os.pathsep.join(others)
    return environment
