"""The one clock of frames and sliders."""

import time

now = time.perf_counter
"""Seconds that no change of the wall clock moves. On Windows `time.monotonic` ticks only every 16 ms."""
