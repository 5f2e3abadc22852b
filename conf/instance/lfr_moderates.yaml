# @package _global_
# Exact opinions, with like-minded groups in the centre beside the chambers.
defaults:
  - override /source: lfr

source: {_label_: lfr_moderates, nodes: 1500, max_community: 150, mixing: 0.4, chambers: 4}
