# @package _global_
# Directed counts that add to what the edges show.
defaults:
  - override /source: counts

source: {_label_: counts_directed, directed: true, mean_degree: 6, mixing: 0.45, contrast: 3, dispersion: 1}
