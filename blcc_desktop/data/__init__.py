"""Editions of federal rates and prices: loading and look-up."""
