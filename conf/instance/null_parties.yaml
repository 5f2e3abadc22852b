# @package _global_
# Parties whose edges are rewired.
defaults:
  - override /source: parties

source: {_label_: null_parties}
null_model: rewired
