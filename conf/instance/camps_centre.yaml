# @package _global_
# Three camps, one of them in the centre.
defaults:
  - override /source: camps

source: {_label_: camps_centre, groups: 3, imbalance: 2, mixing: 0.25}
opinions: {points: 5}
