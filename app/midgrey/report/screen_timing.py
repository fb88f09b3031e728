"""A screen's timing in words, for the check and the report."""

from collections.abc import Mapping
from typing import Any

from midgrey.words import counted


def screen_timing(display: Mapping[str, Any]) -> str:
    """What was measured of a screen's pace, and how far the frame log can be trusted. Empty where nothing was."""
    sentences = []
    if display.get("vertical_sync") and (reported := display.get("reported_refresh_hz")):
        sentences.append(
            f"The refresh was measured at {display['refresh_hz']:g} Hz, and the system reports {reported:g} Hz"
        )
    if "queued_swaps" in display:
        queued = display["queued_swaps"]
        sentences.append(
            "How many swaps the driver queues is not known"
            if queued is None
            else f"The driver queues {counted(queued, 'swap')}"
        )
    if (uncertainty := display.get("log_uncertainty_ms")) is not None:
        sentences.append(f"The frame log may be off by up to {uncertainty:g} ms")
    return ". ".join(sentences)
