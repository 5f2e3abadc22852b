"""Ways to grow a seed."""
