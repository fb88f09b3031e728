"""Sound in and out: linear time code, slider tones and announcements."""
