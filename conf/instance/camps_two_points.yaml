# @package _global_
# Two camps by party label, with some dissent.
defaults:
  - override /source: camps

source: {_label_: camps_two_points, mixing: 0.3}
opinions: {points: 2, error: 0.15}
