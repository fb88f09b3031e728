"""Which encoder needs fewer bits for the same score, and by how much."""
