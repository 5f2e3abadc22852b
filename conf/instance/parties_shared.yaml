# @package _global_
# Eight groups that share four parties, with much dissent.
defaults:
  - override /source: parties

source: {_label_: parties_shared, groups: 8, parties: 4, loyalty: 0.75}
