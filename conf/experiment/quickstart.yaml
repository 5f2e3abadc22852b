# @package _global_
# A first comparison that needs no download: four methods, on enough instances to test their ranking.
name: quickstart
runs: 3

source:
  nodes: 1000

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      source.gap: 0.45,0.75
      source.isolation: 0.1,0.25,0.5,1.0
      detector: jecho,jho_appr,seda,anneal
