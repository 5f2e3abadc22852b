# @package _global_
# Five parties, known for a fifth of the people.
defaults:
  - override /source: parties

source: {_label_: parties_few, nodes: 1200, mixing: 0.25}
opinions: {observed: 0.2}
