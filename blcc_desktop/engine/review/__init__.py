"""The review of a study. Each rule is one function that returns findings, and `rules.py` lists them all."""
