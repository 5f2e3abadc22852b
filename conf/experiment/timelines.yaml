# @package _global_
# Detectors that find whole groups, followed through series with a scripted history. A series is one instance.
# The ranking is by timelines; `ecdbench report --rank-by event_f1` ranks by events.
defaults:
  - /rivals
  - override /source: scripted
  - _self_

name: timelines
runs: 2
top: all
rank_by: timeline_f1

source: {nodes: 1200, periods: 8}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      source.mean_degree: 3,5,10
      source.mixing: 0.3,0.5
      source.lasting: 0,0.7
      source.like_minded: true,false
      detector: census,leiden,infomap,eva,pads
