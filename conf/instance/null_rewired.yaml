# @package _global_
# Two camps of a poll, whose edges are rewired.
defaults:
  - override /source: camps

source: {_label_: null_rewired, directed: true, mean_degree: 5}
opinions: {points: 5}
null_model: rewired
