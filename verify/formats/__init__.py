"""Users' files and values as exact numbers; certificate files."""
