"""Ways to improve a detector's candidates."""
