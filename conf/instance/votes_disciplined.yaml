# @package _global_
# The complete graph of agreement among four parties.
defaults:
  - override /source: votes

source: {_label_: votes_disciplined, discipline: 0.9}
