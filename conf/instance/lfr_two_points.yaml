# @package _global_
# Party labels with some dissent.
defaults:
  - override /source: lfr

source: {_label_: lfr_two_points, nodes: 1500, max_community: 150, mixing: 0.5, chambers: 4, moderate: 0}
opinions: {points: 2, error: 0.1}
