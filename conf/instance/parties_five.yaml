# @package _global_
# Five parties with some dissent.
defaults:
  - override /source: parties

source: {_label_: parties_five}
