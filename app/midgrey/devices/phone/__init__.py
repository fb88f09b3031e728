"""Phones and tablets as sliders. Only `server` and `limits` load aiohttp, and only once a room has phones."""
