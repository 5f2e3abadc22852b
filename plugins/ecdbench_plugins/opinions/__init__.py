"""Ways to give a graph its opinions."""
