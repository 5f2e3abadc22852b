# @package _global_
# A small `truth` that needs no download: five methods on LFR graphs, with their chambers and with none.
defaults:
  - /rivals
  - _self_

name: quicktruth
top: all

source:
  nodes: 1000
  max_community: 100

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      source: lfr
      source.mixing: 0.1,0.2,0.3,0.4,0.5,0.6
      null_model: none,shuffled
      detector: census,infomap,leiden,jecho,anneal
