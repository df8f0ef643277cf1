"""General widgets that know nothing of an open study."""
