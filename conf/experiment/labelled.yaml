# @package _global_
# The two graphs with real opinions. Each threshold varies while the other stays at 0.1.
defaults:
  - /paper
  - _self_

name: labelled

problem:
  max_spread: 0.1
  min_extremism: 0.1

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      source: twitter_rw,reddit_rw
      problem: >-
        {max_spread:0.01},{max_spread:0.025},{max_spread:0.05},{max_spread:0.1},{max_spread:0.2},
        {min_extremism:0.025},{min_extremism:0.05},{min_extremism:0.2},{min_extremism:0.3}
      detector: jecho,jho_appr,seda,echogae,qpeeling
