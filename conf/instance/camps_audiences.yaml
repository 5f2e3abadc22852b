# @package _global_
# Hubs and their audiences, as in sparse retweets.
defaults:
  - override /source: camps

source: {_label_: camps_audiences, directed: true, mean_degree: 3, mixing: 0.1}
opinions: {points: 2, error: 0.1}
