"""Performance contracts: whether savings cover the payments, the price they could repay, and financing's cost."""
