"""The `blcc` command. It never imports Qt."""
