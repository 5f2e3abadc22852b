# @package _global_
# SSE against AttriPPR, under each seed scorer.
defaults:
  - /paper
  - _self_

name: expansion_ablation

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      source: lastfm
      opinions: fj,filtering,extreme
      scorer: jho,degree,homophily,entropy,attrirank
      expander: sse,attrippr
