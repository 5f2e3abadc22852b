# @package _global_
# A camp of 85%, which sets the mean.
defaults:
  - override /source: camps

source: {_label_: camps_majority, imbalance: 5.7, mixing: 0.1}
opinions: {points: 7, error: 0.05}
