"""Finding, measuring and aligning the clips."""
