# @package _global_
# No groups: opinion varies smoothly over a map, and is asked on five points.
defaults:
  - override /source: smooth

source: {_label_: smooth_waves, shape: waves}
opinions: {points: 5}
