"""MLflow's SQLite file: made whole or not at all, and kept usable when its store moves."""

import secrets
import sqlite3
from contextlib import closing
from pathlib import Path


def database_uri(path: Path) -> str:
    from sqlalchemy import URL

    return URL.create("sqlite", database=str(path)).render_as_string()


def database_path(uri: str) -> Path | None:
    """The file that a tracking URI names; None unless it is a plain SQLite file."""
    from sqlalchemy import make_url

    if not uri.startswith("sqlite:///"):
        return None
    url = make_url(uri)
    return None if url.query or url.database in (None, "", ":memory:") else Path(str(url.database)).resolve()


def prepare_database(path: Path, artifacts: Path) -> None:
    """Create the database unless it is there, and fail at once if it cannot be read.

    MLflow builds its tables in dozens of steps. A second process or a kill in between leaves a file
    that it can never open, so they are built under a lock and under another name.
    """
    from filelock import FileLock

    if not _holds_data(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(path.with_name(f".{path.name}.lock")):
            if not _holds_data(path):
                _create(path, artifacts)
    with closing(_open(path)) as connection:
        connection.execute("SELECT count(*) FROM sqlite_master")


def follow_move(path: Path, artifacts: Path) -> None:
    """Point the database at ``artifacts``, if the store has been moved or copied.

    MLflow keeps absolute artifact addresses and has no call to change them. The address of its default
    experiment, number 0, tells where the folder was.
    """
    with closing(_open(path)) as connection, connection:
        (home,) = connection.execute(
            "SELECT artifact_location FROM experiments WHERE experiment_id = 0"
        ).fetchone() or ("",)
        folders = {"old": home.removesuffix("0"), "new": f"{artifacts.as_uri()}/"}
        if not home.endswith(f"/{artifacts.name}/0") or folders["old"] == folders["new"]:
            return
        for table, column in (("experiments", "artifact_location"), ("runs", "artifact_uri")):
            connection.execute(
                f"UPDATE {table} SET {column} = :new || substr({column}, length(:old) + 1)"
                f" WHERE substr({column}, 1, length(:old)) = :old",
                folders,
            )


def revision(path: Path) -> list[object] | None:
    """Differs after every write to the database, whoever made it, and after a move."""
    try:
        with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as connection:
            if connection.execute("PRAGMA journal_mode").fetchone() == ("wal",):
                return None  # Such writes go to another file first.
        status = path.stat()
    except (OSError, sqlite3.Error):
        return None
    return [str(path), status.st_size, status.st_mtime_ns]


def _holds_data(path: Path) -> bool:
    return path.exists() and path.stat().st_size > 0


def _open(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(path, timeout=20)


def _create(path: Path, artifacts: Path) -> None:
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    prefix = f".{path.name}.draft-"
    for leftover in path.parent.iterdir():
        if leftover.name.startswith(prefix) or leftover.name == f"{path.name}-journal":
            leftover.unlink()
    # A new name each time, because MLflow keeps its connections by name.
    draft = path.with_name(prefix + secrets.token_hex(4))
    SqlAlchemyStore(database_uri(draft), artifacts.as_uri()).engine.dispose()
    draft.replace(path)
