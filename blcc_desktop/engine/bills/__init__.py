"""A year's use, and the prices that a measure avoids, worked out from a meter's bills."""
