# @package _global_
# Every detector that scales, where the chambers are known and where there are none.
# It takes 12 instances with chambers to tell any two of 11 methods apart, and there are 14.
defaults:
  - /rivals
  - _self_

name: truth
runs: 2
top: all

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      source: lfr,planted,countries,departments,polbooks,polblogs
      source.mixing: 0.2,0.45,0.6
      source.chambers: 2,5
      null_model: none,shuffled,rewired
      detector: census,leiden,infomap,eva,pads,anneal,jecho,jho_appr,seda,echogae,qpeeling
