"""Drawing through OpenGL 3.3."""
