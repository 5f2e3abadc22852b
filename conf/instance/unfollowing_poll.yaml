# @package _global_
# Opinion dynamics with several clusters, and a poll of half of the users.
defaults:
  - override /source: unfollowing

source: {_label_: unfollowing_poll, nodes: 800, tolerance: 0.25}
opinions: {points: 5, error: 0.1, observed: 0.5}
