# @package _global_
# A poll of two in five, on five points, with errors.
defaults:
  - override /source: lfr

source: {_label_: lfr_poll, nodes: 1500, max_community: 150, mixing: 0.35, chambers: 4, moderate: 0}
opinions: {points: 5, error: 0.1, observed: 0.4}
