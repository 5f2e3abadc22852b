# @package _global_
# Five methods on a block model of 20,000 nodes, by its modularity.
defaults:
  - /paper
  - _self_

name: modularity

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      source: sbm20k
      source.modularity: 0.1,0.3,0.5,0.7,0.9
      detector: jecho,jho_appr,seda,echogae,qpeeling
