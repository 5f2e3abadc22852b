# @package _global_
# Two opinions, with a group in each quadrant.
defaults:
  - override /source: survey

source: {_label_: survey_plane, groups: 4, topics: 2, agreed: 2}
