# @package _global_
# The groups show in the counts alone.
defaults:
  - override /source: counts

source: {_label_: counts_only, mean_degree: 16}
