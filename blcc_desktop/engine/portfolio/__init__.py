"""Screening and ranking many measures, and choosing the best set of them within one budget."""
