# @package _global_
# Every detector that scales, on weights, parties and several opinions.
# 12 instances have groups, and 4 are chance. None needs a dataset.
defaults:
  - /rivals
  - _self_

name: rich
runs: 2
top: all
rank_by: group_f1

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      instance: >-
        counts_only,counts_directed,counts_meaningless,
        votes_disciplined,votes_loose,
        parties_five,parties_shared,parties_few,
        survey_plane,survey_single_issues,survey_gaps,survey_wide,
        null_counts,null_votes,null_parties,null_survey
      detector: census,leiden,infomap,eva,pads,anneal,jecho,jho_appr,seda,echogae,qpeeling
