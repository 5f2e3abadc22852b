# @package _global_
# The paper's Table 1: five methods on eight graphs under three opinion models.
defaults:
  - /paper
  - _self_

name: table1

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      source: facebook,lastfm,git,twitter,sbm5k,sbm10k,sbm50k,sbm100k
      opinions: fj,filtering,extreme
      detector: jecho,jho_appr,seda,echogae,qpeeling
