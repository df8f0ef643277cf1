"""The portfolio: many measures and one budget."""
