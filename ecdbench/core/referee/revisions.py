"""The revisions of the referee's parts. Raise one when that part answers otherwise; ``tests/golden`` tells.

A stored run is brought up to date by the revisions that it lacks.
"""

JUDGING = 1  # which sets are valid, and which is best: every run is made again
SELECTION = 6  # the groups, chambers and timelines of top=all: those runs are made again
EVIDENCE = 3  # the test against chance: runs of top=all are made again, and the others tested again
SCORING = 1  # an answer against the truth: every run is scored again
