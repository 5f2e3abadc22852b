"""Hydra, set up for ecdbench, with its errors in one line."""

import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

from hydra import version
from hydra._internal.hydra import Hydra
from hydra._internal.utils import create_config_search_path
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.core.plugins import Plugins
from hydra.core.utils import JobRuntime
from hydra.errors import HydraException, OverrideParseException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from ecdbench.core.errors import InputError, unknown_name
from ecdbench.core.kinds import RUN_KINDS
from ecdbench.sweeps.job import NAME_KEY
from ecdbench.sweeps.planning.groups import BASE, PACKAGED_CONFIG, PACKAGED_CONFIGS, ComponentGroups
from ecdbench.sweeps.planning.loader import SharingLoader
from ecdbench.sweeps.planning.settings import spelled
from ecdbench.sweeps.tuning.samplers import register_sweeper

log = logging.getLogger(__name__)

SWEEP_KEYS = ("objective",)  # They are the sweep's own, and no job needs them.

_HOW_TO_EXTEND = f"begin it with `defaults: [{PACKAGED_CONFIG}, _self_]`"
_EXTRAS = {
    "hydra/launcher": {"ray": "ray", "submitit_local": "slurm", "submitit_slurm": "slurm"},
    "hydra/sweeper": {"optuna": "optuna"},
}
_UNKNOWN_NUMBER = 918_273_645  # Stands for what only the launcher knows, so that a use of it shows.


@dataclass(frozen=True)
class JobConfig:
    """What Hydra will hand to a job: its resolved ``settings``, and its ``hydra.job.env_set``."""

    settings: dict[str, Any]
    environment: dict[str, str]


class Composer:
    """Composes configs from the packaged ones, the registry and the user's own ``folders``.

    ``lines`` are the overrides, of which ``hydra.searchpath`` is needed before any other can be read.
    """

    def __init__(
        self, config_name: str | None = None, folders: Sequence[str] = (), lines: Sequence[str] = ()
    ) -> None:
        version.setbase("1.3")
        Plugins.instance().register(ComponentGroups)
        register_sweeper()
        search_path = create_config_search_path(PACKAGED_CONFIGS)
        search_path.prepend("ecdbench", f"{ComponentGroups.scheme()}://")
        for folder in folders:
            if not Path(folder).is_dir():
                raise InputError(f"there is no config folder {folder}")
            search_path.prepend("command-line", f"file://{Path(folder).resolve()}")
        self.loader = SharingLoader(search_path)
        self.hydra = Hydra("ecdbench", self.loader)
        self._parser = OverridesParser.create(config_loader=self.loader)
        searching = [line for line in lines if line.startswith("hydra.searchpath=")]
        with one_line_errors():
            self.config_name = config_name or self._primary_config(folders, searching)
            if self.config_name in self._included_by(self.config_name):
                raise InputError(f"the config {self.config_name!r} includes itself; {_HOW_TO_EXTEND}")
            self.loader.extend_search_path(self.config_name, searching)

    def _primary_config(self, folders: Sequence[str], searching: list[str]) -> str:
        """A folder may hold another program's config.yaml, which Hydra would pass over too."""
        own = next((path for folder in folders if (path := Path(folder, "config.yaml")).is_file()), None)
        if own is None or {PACKAGED_CONFIG, "config"} & self._included_by("config"):
            return "config"
        try:
            meant = _is_whole(self.loader.load_configuration("config", searching, RunMode.MULTIRUN))
        except HydraException:
            meant = BASE in self._included_by("config")
        if not meant:
            log.warning("%s is not used; to make it ecdbench's config, %s", own, _HOW_TO_EXTEND)
        return "config" if meant else PACKAGED_CONFIG

    def _included_by(self, config_name: str) -> set[str]:
        loaded = self.loader.repository.load_config(config_name)
        defaults = loaded and loaded.defaults_list
        return {str(getattr(default, "path", "")).lstrip("/") for default in defaults or ()}

    def parse(self, line: str) -> Override:
        try:
            return self._parser.parse_overrides([line])[0]
        except OverrideParseException as fault:
            key, equals, value = line.partition("=")
            if _is_bare_command(value):
                return self.parse(f"{key}={spelled(value, key)}")
            if value.endswith(","):
                raise InputError(
                    f"cannot read {line!r}; write the values with no space after a comma"
                ) from None
            hint = (
                f"""quote odd characters for Hydra too: "{key}='{value}'\"""" if equals else "write KEY=VALUE"
            )
            raise InputError(f"cannot read {line!r} ({str(fault).splitlines()[0]}); {hint}") from None

    def check_option(self, choice: Override) -> None:
        """Raise the nearest-name error when ``choice`` picks from a group what the group lacks."""
        group, option = choice.key_or_group, choice.value()
        options = self.loader.options(group)
        if not self.loader.chooses(choice) or choice.is_delete() or str(option) in options:
            return
        if isinstance(option, list):
            if group in (*RUN_KINDS, "experiment"):
                raise InputError(
                    f"{group} takes one option; to sweep several, add -m and leave out the brackets"
                )
            return
        if group == "experiment":
            if option is not None:
                raise InputError(
                    f"{unknown_name('preset', str(option), options)}; name=NAME names your own sweep"
                )
        elif extra := _EXTRAS.get(group, {}).get(str(option)):
            raise InputError(
                f"the {group.removeprefix('hydra/')} {option!r} needs ecdbench's extra [{extra}]"
            )
        elif group == "opinions" and "." in str(option):
            raise InputError(f"opinions names a model; give a file as source.opinions={option}")
        else:
            raise unknown_name(group, choice.get_value_element_as_str(), options)

    def master_config(self, lines: Sequence[str]) -> DictConfig:
        """The config of a sweep as a whole."""
        with one_line_errors():
            master = self.hydra.compose_config(self.config_name, list(lines), RunMode.MULTIRUN)
        if not _is_whole(master):
            raise InputError(f"the config {self.config_name!r} lacks ecdbench's settings; {_HOW_TO_EXTEND}")
        return master

    def component_names(self, master: DictConfig, choices: Sequence[str]) -> dict[str, str]:
        """By kind, the component that these choices from the groups lead to."""
        with one_line_errors():
            config = self.loader.composition(self.config_name, [*hydra_lines(master), *choices], RunMode.RUN)
            return {
                kind: name for kind in RUN_KINDS if (name := OmegaConf.select(config, f"{kind}.{NAME_KEY}"))
            }

    def job_config(self, master: DictConfig, lines: Sequence[str]) -> JobConfig:
        """Compose a job as its launcher will, and resolve all that the job and Hydra will read."""
        with one_line_errors():
            whole = self.loader.load_sweep_config(master, list(lines))
            HydraConfig.instance().cfg = cast(Any, whole)  # for ${hydra:...}
            self.loader.share_resolved(whole)
            hydra = whole.hydra
            hydra.job.num = hydra.job.id = hydra.runtime.output_dir = _UNKNOWN_NUMBER
            if "${hydra." in repr(_plain_values(whole, resolve=False)):
                raise InputError("outside Hydra's own settings, write ${hydra:KEY} for ${hydra.KEY}")
            settings = resolved(whole)
            for key, value in settings.items():
                if key != "vars" and str(_UNKNOWN_NUMBER) in repr(value):
                    raise InputError(
                        f"{key} depends on a job's number or folder, so no run could be found again; "
                        "sweep it, or pass it in hydra.job.env_set"
                    )
            hydra.job.num = hydra.job.id = 0
            folder = Path(hydra.sweep.dir, hydra.sweep.subdir) if is_multirun(master) else Path(hydra.run.dir)
            hydra.runtime.output_dir = str(folder.absolute())
            return JobConfig(settings, dict(hydra.job.env_set))


def is_multirun(master: DictConfig) -> bool:
    return master.hydra.mode is RunMode.MULTIRUN


def hydra_lines(master: DictConfig) -> list[str]:
    """The overrides of Hydra's own settings, with their interpolations left for each job to resolve."""
    return cast(list[str], OmegaConf.to_container(master.hydra.overrides.hydra))


def resolved(config: DictConfig) -> dict[str, Any]:
    """A job's config as plain values. A parameter that still lacks its value is left out."""
    return {
        key: {name: item for name, item in value.items() if item != "???"}
        if isinstance(value, dict)
        else value
        for key, value in _plain_values(config, resolve=True).items()
    }


def _plain_values(config: DictConfig, *, resolve: bool) -> dict[str, Any]:
    keys = [str(key) for key in config if key not in ("hydra", *SWEEP_KEYS)]
    return {
        str(key): OmegaConf.to_container(value, resolve=resolve) if OmegaConf.is_config(value) else value
        for key, value in config.items_ex(resolve=resolve, keys=keys)
    }


def _is_whole(config: DictConfig) -> bool:
    return {"problem", "store"} <= set(config)


@contextmanager
def one_line_errors() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (HydraException, OmegaConfBaseException, YAMLError, ValueError) as fault:
        message = str(fault).partition("Config search path")[0].partition("full_key")[0]
        if isinstance(fault.__cause__, OmegaConfBaseException):
            message += " (" + str(fault.__cause__).partition("\n")[0] + ")"
        raise InputError(" ".join(message.split())) from None


@contextmanager
def hydra_left_as_found() -> Iterator[None]:
    """The caller may be a Hydra application itself."""
    before = HydraConfig.instance().cfg, JobRuntime().get("name"), version.VersionBase.instance().version_base
    try:
        yield
    finally:
        HydraConfig.instance().cfg, name, version.VersionBase.instance().version_base = before
        JobRuntime().set("name", name)


def _is_bare_command(value: str) -> bool:
    """Text with a ``{placeholder}``, which Hydra takes for a faulty mapping. A comma could mean a sweep."""
    return bool(re.search(r"(?<!\$)\{\w+\}", value)) and "," not in value and value[0] not in "'\"["
