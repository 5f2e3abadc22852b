# @package _global_
# Real communities, and a poll of half of the users on five points.
defaults:
  - override /source: countries

source: {_label_: countries_poll, chambers: 4, moderate: 0}
opinions: {points: 5, error: 0.05, observed: 0.5}
