# @package _global_
# Two camps whose answers overlap in the middle.
defaults:
  - override /source: camps

source: {_label_: camps_overlap, gap: 0.45, sd: 0.3}
opinions: {points: 5}
