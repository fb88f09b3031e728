"""Where frames go: a screen, an SDI card, or nowhere."""
