"""The Material page's tabs for the statistics of the sources and the alignment of the pairs."""
