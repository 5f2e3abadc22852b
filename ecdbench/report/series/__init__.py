"""The page of a series: the ``flow`` of its groups, and ``charts`` of their figures over time."""
