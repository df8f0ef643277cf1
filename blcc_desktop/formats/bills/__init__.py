"""Reading a table of utility bills."""
