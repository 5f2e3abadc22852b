# @package _global_
# Few opinions are known.
defaults:
  - override /source: lfr

source: {_label_: lfr_few, nodes: 1500, max_community: 150, mixing: 0.3, chambers: 4, moderate: 0, min_community: 60}
opinions: {observed: 0.15}
