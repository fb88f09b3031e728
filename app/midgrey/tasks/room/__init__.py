"""Setting up the room's screens and sliders."""
