"""Sliders that are heard as tones on a sound card."""
