"""Booklets, and the marks made in them."""
