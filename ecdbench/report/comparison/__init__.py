"""Comparisons of runs, as rankings, tables and charts."""
