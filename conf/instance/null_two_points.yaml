# @package _global_
# Communities whose party labels are shuffled.
defaults:
  - override /source: lfr

source: {_label_: null_two_points, nodes: 1500, max_community: 150, mixing: 0.35, chambers: 4}
opinions: {points: 2}
null_model: shuffled
