"""Files that bring a new edition of federal data."""
