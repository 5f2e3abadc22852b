# @package _global_
# Many small chambers in weak communities.
defaults:
  - override /source: lfr

source: {_label_: lfr_small, nodes: 1500, max_degree: 30, max_community: 40, mixing: 0.45, chambers: 8, moderate: 0}
opinions: {points: 5}
