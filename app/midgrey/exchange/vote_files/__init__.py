"""Votes from files, in every layout that a lab or Midgrey itself writes, as one long table."""
