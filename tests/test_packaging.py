"""A wheel and an install from git work away from the checkout."""

import json
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = {
    "ecdbench": "ecdbench",
    "conf": "ecdbench/conf",
    "datasets": "ecdbench/datasets",
    "plugins/ecdbench_plugins": "ecdbench_plugins",
}
PIP = (sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check")
OFFLINE = ("--no-deps", "--no-index", "--no-build-isolation")


def run(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_wheel_is_whole_and_an_install_from_git_runs(tmp_path):
    source = tmp_path / "source"
    for folder in (*PACKAGES, "tests"):
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    identity = "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"
    for step in (["init"], ["add", "."], ["commit", "-m", "Snapshot"]):
        run("git", *identity, *step, cwd=source)
    run(*PIP, "wheel", *OFFLINE, f"git+{source.as_uri()}", cwd=tmp_path)
    (wheel,) = tmp_path.glob("*.whl")

    expected = {
        f"{package}/{file.relative_to(source / folder).as_posix()}"
        for folder, package in PACKAGES.items()
        for file in (source / folder).rglob("*")
        if file.is_file()
    }
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == expected

    scripts = environment_with_our_dependencies(tmp_path / "environment")
    run(*PIP, "--python", scripts / "python", "install", *OFFLINE, "--ignore-installed", wheel, cwd=tmp_path)
    empty = tmp_path / "empty"
    empty.mkdir()
    assert str(tmp_path) in run(
        scripts / "python", "-c", "import ecdbench; print(ecdbench.__file__)", cwd=empty
    )
    assert "karate" in run(scripts / "ecdbench", "run", "source=karate", "tracking=false", cwd=empty)
    (empty / "edges.csv").write_text("source,target\na,b\nb,c\nc,d\n")
    (empty / "opinions.csv").write_text("id,opinion\na,1\nb,1\nc,-1\nd,-1\n")
    options = "--opinions", "opinions.csv", "--method", "jecho", "--min-size", "2", "--json"
    answer = json.loads(run(scripts / "ecdbench", "detect", "edges.csv", *options, cwd=empty))
    assert answer["chambers"][0]["isolation"] == pytest.approx(0.5)


def environment_with_our_dependencies(folder):
    """A new environment that sees every installed package but ecdbench, so that nothing is downloaded."""
    venv.create(folder)
    borrowed = folder / "borrowed"
    borrowed.mkdir()
    for package in Path(sysconfig.get_path("purelib")).iterdir():
        if "ecdbench" not in package.name:
            (borrowed / package.name).symlink_to(package)
    (next(folder.glob("lib/*/site-packages")) / "borrowed.pth").write_text(str(borrowed))
    return folder / "bin"
