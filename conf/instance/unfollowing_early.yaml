# @package _global_
# Opinion dynamics, long before the clusters have parted.
defaults:
  - override /source: unfollowing

source: {_label_: unfollowing_early, nodes: 800, mixing: 0.38}
