# @package _global_
# Groups in the counts, whose opinions are shuffled.
defaults:
  - override /source: counts

source: {_label_: null_counts}
null_model: shuffled
