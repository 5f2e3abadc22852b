# @package _global_
# Seed scorers by seed ratio, with SSE as the expander.
defaults:
  - /paper
  - _self_

name: seed_ablation

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      source: lastfm,sbm10k
      scorer: jho,degree,homophily,entropy,attrirank
      detector.seed_ratio: 0.0005,0.001,0.002,0.005,0.01
