# @package _global_
# The same among six parties with little discipline.
defaults:
  - override /source: votes

source: {_label_: votes_loose, groups: 6, imbalance: 2, discipline: 0.7}
