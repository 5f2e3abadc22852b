"""Measures of spread and of isolation."""
