"""Sliders that are plugged in: game controllers, MIDI faders and serial boxes."""
