# @package _global_
# Left, centre or right.
defaults:
  - override /source: lfr

source: {_label_: lfr_three_points, nodes: 1500, max_community: 150, mixing: 0.55, chambers: 4, moderate: 0}
opinions: {points: 3, error: 0.05}
