# @package _global_
# Two camps, of which few opinions are known.
defaults:
  - override /source: camps

source: {_label_: camps_few, nodes: 1500, mixing: 0.15}
opinions: {observed: 0.06}
