# @package _global_
# Every heuristic on known chambers. Each dial is turned while the other two stay at their defaults.
name: planted
runs: 10

source:
  size: ${vars.dials.size}
  isolation: ${vars.dials.isolation}
  gap: ${vars.dials.gap}

vars:
  dials: {size: 45, isolation: 0.5, gap: 0.6}

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      vars.dials: >-
        {size:15},{size:45},{size:90},{size:135},
        {isolation:0.1},{isolation:0.25},{isolation:0.75},{isolation:1.0},{isolation:2.0},
        {gap:0.35},{gap:0.45},{gap:0.85}
      detector: jecho,jho_appr,seda,echogae,qpeeling,anneal
