# @package _global_
# Two camps whose few known opinions are shuffled.
defaults:
  - override /source: camps

source: {_label_: null_few}
opinions: {observed: 0.1}
null_model: shuffled
