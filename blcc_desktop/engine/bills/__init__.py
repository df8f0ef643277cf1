"""From a meter's bills to a year's use and the prices that a measure avoids."""
