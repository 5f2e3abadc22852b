"""Ways to rate nodes as seeds."""
