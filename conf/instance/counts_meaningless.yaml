# @package _global_
# Clear groups under heavy-tailed counts that mean nothing.
defaults:
  - override /source: counts

source: {_label_: counts_meaningless, mixing: 0.3, contrast: 1, dispersion: 2}
