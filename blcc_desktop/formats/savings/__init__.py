"""Tables of savings by year: a vendor's schedule, or a yearly report of verified savings."""
