"""Where votes come from: each device is a stream of timed positions."""
