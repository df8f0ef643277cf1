"""Frozen, validated project data, and the tables that define modules and calculation bases."""
