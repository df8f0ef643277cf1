"""The windows for bills, time-of-use periods and demand by month."""
