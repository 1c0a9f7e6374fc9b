"""Studies and their answers, to and from JSON. Nothing here is public."""
