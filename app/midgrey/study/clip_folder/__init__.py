"""Working out a study's clips from a folder, as encoders and data sets leave it. Start at `survey`."""
