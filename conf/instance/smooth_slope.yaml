# @package _global_
# No groups: opinion rises evenly across a map.
defaults:
  - override /source: smooth

source: {_label_: smooth_slope, shape: slope}
