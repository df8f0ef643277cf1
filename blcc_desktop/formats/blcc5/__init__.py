"""BLCC 5.3's project files."""
