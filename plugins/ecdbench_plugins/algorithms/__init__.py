"""Data structures and algorithms that several components share."""
