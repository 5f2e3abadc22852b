# @package _global_
# No groups: like links to like on one bell of opinions.
defaults:
  - override /source: smooth

source: {_label_: smooth_bell, shape: homophily}
