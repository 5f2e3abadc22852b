# @package _global_
# Each group agrees on one of four topics.
defaults:
  - override /source: survey

source: {_label_: survey_single_issues}
