# @package _global_
# The paper's two toy cases.
defaults:
  - /paper
  - _self_

name: toy

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      source: toy_cluster,toy_star
      detector: jecho,jho_appr,seda,echogae,qpeeling
