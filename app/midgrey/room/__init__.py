"""The lab, as against the test: room.toml, its seats and its monitors."""
