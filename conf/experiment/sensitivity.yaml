# @package _global_
# Five methods under each pair of metrics, with thresholds from strict to relaxed.
defaults:
  - /paper
  - _self_

name: sensitivity

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      source: twitter_rw,lastfm,facebook
      homogeneity: variance,mad
      isolation: ratio,conductance
      problem: >-
        {max_spread:0.025,min_extremism:0.4},
        {max_spread:0.075,min_extremism:0.3},
        {max_spread:0.1,min_extremism:0.2},
        {max_spread:0.2,min_extremism:0.1}
      detector: jecho,jho_appr,seda,echogae,qpeeling
