"""The study's SQLite file."""
