"""A throwaway virtual environment, for installing plugins with pip."""

import os
import subprocess
import sysconfig
import venv
from pathlib import Path


def shell_in_new_environment(folder):
    """A function that runs a script there. It sees this environment's packages, and no index."""
    venv.create(folder, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(folder)}))
    (packages / "outer.pth").write_text(f"import site; site.addsitedir({sysconfig.get_path('purelib')!r})\n")
    program = folder / "bin" / "ecdbench"
    program.write_text('#!/bin/sh\nexec python -P -m ecdbench "$@"\n')
    program.chmod(0o755)
    variables = {
        "PATH": f"{program.parent}{os.pathsep}{os.environ['PATH']}",
        "PIP_NO_INDEX": "1",
        "PIP_NO_BUILD_ISOLATION": "0",  # pip reads this one the wrong way round.
        "PIP_DISABLE_PIP_VERSION_CHECK": "1",
        "PIP_NO_CACHE_DIR": "1",
    }

    def shell(script, cwd):
        command = ["bash", "-euo", "pipefail", "-c", script]
        done = subprocess.run(command, cwd=cwd, env=os.environ | variables, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return shell
