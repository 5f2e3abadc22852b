# @package _global_
# Communities whose answers are shuffled.
defaults:
  - override /source: survey

source: {_label_: null_survey, answered: 0.8}
null_model: shuffled
