"""``hydra/sweeper=optuna`` and its samplers, under the keys of Hydra's own plugin, which needs Optuna 2."""

from importlib.util import find_spec
from typing import TYPE_CHECKING

from hydra.core.config_store import ConfigStore
from hydra.errors import InstantiationException
from hydra.utils import instantiate
from omegaconf import DictConfig

from ecdbench.core.errors import InputError

if TYPE_CHECKING:
    from optuna.samplers import BaseSampler

_SWEEPER = {
    "_target_": "OptunaSweeper",  # Only a name: a study drives Optuna itself.
    "defaults": [{"sampler": "tpe"}, "_self_"],
    **{"direction": "minimize", "n_trials": 20, "n_jobs": 2, "max_failure_rate": 0.0},
    **dict.fromkeys(("params", "search_space", "custom_search_space", "storage", "study_name")),
}
_PARZEN = "consider_prior prior_weight consider_magic_clip consider_endpoints n_startup_trials"
# Each with its class and its keys. A key that is null has Optuna's default.
_SAMPLERS = {
    "tpe": ("TPESampler", f"{_PARZEN} n_ei_candidates multivariate warn_independent_sampling"),
    "motpe": ("TPESampler", f"{_PARZEN} n_ehvi_candidates"),
    "random": ("RandomSampler", ""),
    "grid": ("GridSampler", ""),
    "nsgaii": (
        "NSGAIISampler",
        "population_size mutation_prob crossover_prob swapping_prob constraints_func",
    ),
    "cmaes": (
        "CmaEsSampler",
        "x0 sigma0 independent_sampler warn_independent_sampling consider_pruned_trials restart_strategy "
        "inc_popsize use_separable_cma source_trials",
    ),
}


def register_sweeper() -> None:
    """Call it once Hydra has loaded its plugins, so that this takes the place of an installed one."""
    if find_spec("optuna"):
        store = ConfigStore.instance().store
        store("optuna", _SWEEPER, group="hydra/sweeper", provider="ecdbench")
        for name, (sampler, keys) in _SAMPLERS.items():
            node = {"_target_": f"optuna.samplers.{sampler}", **dict.fromkeys(["seed", *keys.split()])}
            store(name, node, group="hydra/sweeper/sampler", provider="ecdbench")


def is_grid(config: DictConfig) -> bool:
    return bool(config._target_.endswith("GridSampler"))


def sampler_of(config: DictConfig, seed: int) -> "BaseSampler":
    """It is seeded, so that a repeated command finds its trials in the store."""
    given = {
        str(key).replace("n_ehvi_", "n_ei_"): seed if key == "seed" and value is None else value
        for key, value in config.items()
        if value is not None or key == "seed"
    }
    if is_grid(config):  # Optuna's own cannot be driven by ask and tell, so a study lists the points.
        given["_target_"] = "optuna.samplers.RandomSampler"
    try:
        sampler: BaseSampler = instantiate(given, _convert_="all")
    except InstantiationException as fault:
        raise InputError(f"Optuna cannot begin: {fault.__cause__ or fault}") from None
    return sampler
