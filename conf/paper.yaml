# @package _global_
# The JECHO paper's settings, which follow the source of each job. A preset takes them with `- /paper`.
problem:
  max_spread: ${oc.select:vars.paper.${source._name_}.max_spread,0.075}
  min_extremism: ${oc.select:vars.paper.${source._name_}.min_extremism,0.3}
  min_size: 10
  connected: false

# Only detectors that have this parameter are given it. A source that the paper lacks keeps the default rule.
detector:
  seed_ratio: ${oc.select:vars.paper.${source._name_}.seed_ratio,null}

runs: ${oc.select:vars.paper.${source._name_}.runs,10}

vars:
  paper:
    facebook: &real {seed_ratio: 0.001}
    lastfm: *real
    git: *real
    twitter: *real
    pokec: *real
    sbm: &sbm {seed_ratio: 0.005, max_spread: 0.05}
    sbm5k: *sbm
    sbm10k: *sbm
    sbm20k: *sbm
    sbm50k: *sbm
    sbm100k: *sbm
    twitter_rw: &labelled {seed_ratio: 0.005, max_spread: 0.1, min_extremism: 0.1, runs: 1}
    reddit_rw: *labelled
    toy_cluster: &toy {seed_ratio: 0.005}
    toy_star: *toy
