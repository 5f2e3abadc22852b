# @package _global_
# Parties in the votes, whose opinions are shuffled.
defaults:
  - override /source: votes

source: {_label_: null_votes}
null_model: shuffled
