# @package _global_
# A fifth of the opinions are reversed.
defaults:
  - override /source: lfr

source: {_label_: lfr_reversed, nodes: 1500, max_community: 150, mixing: 0.45, chambers: 4, moderate: 0}
opinions: {error: 0.2}
