"""The window around the pages: its side bar, menus and status bar."""
