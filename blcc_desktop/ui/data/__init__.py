"""Federal data in the window: importing, the data manager, and the calculators."""
