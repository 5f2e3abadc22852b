# @package _global_
# Every detector that scales, on opinions as studies measure them: on a scale, with errors, or for a few.
# 16 instances have groups, 3 are smooth, and 3 are chance. Only countries_poll needs a dataset.
defaults:
  - /rivals
  - _self_

name: hard
runs: 2
top: all
rank_by: group_f1

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      instance: >-
        lfr_moderates,lfr_reversed,lfr_two_points,lfr_three_points,lfr_few,lfr_poll,lfr_small,
        countries_poll,
        camps_two_points,camps_overlap,camps_few,camps_majority,camps_centre,camps_audiences,
        unfollowing_early,unfollowing_poll,
        smooth_slope,smooth_waves,smooth_bell,
        null_two_points,null_few,null_rewired
      detector: census,leiden,infomap,eva,pads,anneal,jecho,jho_appr,seda,echogae,qpeeling
