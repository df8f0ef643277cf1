"""How sure the answer is: sensitivity, break-even, scenarios and Monte Carlo."""
