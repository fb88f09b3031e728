"""The Paper step: booklets out, and marks in."""
