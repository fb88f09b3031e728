"""The report on a test's results: what it says, its plots, and its HTML page."""
