# @package _global_
# A hundred weak coordinates, as in an embedding.
defaults:
  - override /source: survey

source: {_label_: survey_wide, mixing: 0.45, topics: 100, agreed: 20, sd: 0.5}
