# `base` and the component groups come from the code: `ecdbench run --help` shows them.
# A config.yaml of your own extends this one with `defaults: [ecdbench, _self_]`.
defaults:
  - base
  - source: planted
  - opinions: auto
  - detector: seeded
  - scorer: jho
  - expander: sse
  - refiner: none
  - homogeneity: variance
  - isolation: ratio
  - _self_
  - experiment: null
  - instance: null
  - override hydra/hydra_logging: none
  - override hydra/job_logging: none

# A preset's own values, for interpolation.
vars: {}

# The quantity that hydra/sweeper=optuna tunes for.
objective: capped

hydra:
  run:
    dir: ${store}/hydra/${now:%Y-%m-%d_%H-%M-%S_%f}
  sweep:
    dir: ${hydra.run.dir}
  help:
    template: |
      usage: ecdbench run [-m] [KEY=VALUE ...]

      Run one combination of components, or with -m every combination of the values given.
      A repeated command runs only what the store lacks.

        ecdbench run source=karate detector=anneal
        ecdbench run -m scorer=jho,degree problem.max_spread=0.05,0.1 runs=5
        ecdbench run -m source=file 'source.path=nets/*/edges.csv' 'source.opinions=nets/*/opinions.csv'
        ecdbench run experiment=quickstart

      == Groups ==
      Choose with GROUP=OPTION, and set a parameter with GROUP.NAME=VALUE.
      `ecdbench list GROUP` explains the parameters.

      $APP_CONFIG_GROUPS
      == Settings ==
      name           the experiment's name in the store and in MLflow
      seed, runs     the seed, and the repetitions of each combination
      top            chambers to find: a number, or all that are beyond chance
      null_model     none, or an instance without chambers: shuffled (opinions) or rewired (edges)
      measures       figures to record beside each run: [rwc,density], or all
      rank_by        what the sweep and its report rank by, such as f1 or size:max
      objective      the quantity that hydra/sweeper=optuna tunes for, such as f1 or note.loss:min
      store          the folder of the records
      timeout        seconds that a method may take in one run
      load_timeout   seconds for a graph, its opinions or a measure; null is timeout, but at least 120
      memory_limit   resident memory of a run: 4GB, 500MiB, or a share of the machine
      threads        threads of a run; null is the job's share of the cores
      force          build and run again what the store already has
      in_process     run without a worker and without limits, for a debugger
      tracking       log to MLflow

      $CONFIG
      `ecdbench run --hydra-help` lists Hydra's flags and launchers.
