"""Picture formats, clip readers and writers, colour, time code and test patterns."""
