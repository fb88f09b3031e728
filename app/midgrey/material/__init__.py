"""Statistics of clips, and the alignment of a processed clip with its source."""
