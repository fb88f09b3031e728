"""The frame log of a showing, for reading its votes again."""

from midgrey.record.file import Record


def frame_times(record: Record, showing: int) -> list[float]:
    """When the display reported each frame, before its own latency is allowed for."""
    rows = record.execute("SELECT actual FROM frames WHERE showing = ? ORDER BY number", (showing,))
    return [actual for (actual,) in rows]
