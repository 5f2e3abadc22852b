# @package _global_
# Eight questions on five points, of which many are not answered.
defaults:
  - override /source: survey

source: {_label_: survey_gaps, groups: 6, topics: 8, agreed: 3, answered: 0.6}
opinions: {points: 5}
