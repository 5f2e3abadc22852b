# @package _global_
# Every detector that scales, on the networks with real opinions. Only polbooks and polblogs have a known answer.
defaults:
  - /rivals
  - _self_

name: real
runs: 3
top: all
measures: all

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      source: guncontrol,gun,abortion,election,referendum,polbooks,polblogs
      detector: census,leiden,infomap,eva,pads,anneal,jecho,jho_appr,seda,echogae,qpeeling
