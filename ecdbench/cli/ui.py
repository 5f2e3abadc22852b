"""``ecdbench ui``: the MLflow UI on a store."""

import logging
import os
import signal
import sys
import webbrowser
from contextlib import nullcontext, suppress

from ecdbench.cli.parser import add_store, parser_for
from ecdbench.store.experiments import latest_experiment
from ecdbench.store.store import Store
from ecdbench.tracking.connection import URI_VARIABLE, Destination
from ecdbench.tracking.limits import fit_text
from ecdbench.tracking.server import HOST, USUAL_PORT, free_port, serving
from ecdbench.tracking.sync import TrackingError, sync_to
from ecdbench.tracking.table import table_page

log = logging.getLogger(__name__)


def main(arguments: list[str]) -> int:
    parser = parser_for("ui")
    add_store(parser)
    parser.add_argument("--port", type=int, help=f"port on {HOST} ({USUAL_PORT} if free, else any)")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    options = parser.parse_args(arguments)
    destination = Destination(Store(options.store))
    destination.store.check()
    free_port(options.port)  # Before the sync, which can take a while.
    if (elsewhere := Destination.from_environment(destination.store)).uri:
        log.info("%s names %s, but this UI shows the store's own database", URI_VARIABLE, elsewhere)
    if not destination.writable:
        log.info("the store is read-only, so this UI shows a copy, and what you change in it is not kept")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with nullcontext(destination) if destination.writable else destination.copied() as shown:
            _serve(shown, options.port, browse=not options.no_browser)
    except TrackingError as fault:
        log.error("error: %s", fault)
        return 1
    return 0


def _serve(destination: Destination, wanted_port: int | None, *, browse: bool) -> None:
    log.info("updating MLflow and starting its UI")
    sync_to(destination)
    latest = latest_experiment(destination.store)
    with destination.explaining_faults():
        experiment = latest and destination.client().get_experiment_by_name(fit_text(latest))
    port = free_port(wanted_port)
    address = f"http://{HOST}:{port}/"
    address += table_page(experiment.experiment_id) if experiment else ""
    with suppress(KeyboardInterrupt), serving(destination, port) as server:
        print(f"The MLflow UI runs until you press Ctrl-C, at\n{address}", flush=True)
        if browse and _has_screen():
            webbrowser.open(address)
        server.wait()


def _has_screen() -> bool:
    """Without one, ``webbrowser`` would fill the terminal with a text browser."""
    graphical = sys.platform != "linux" or "DISPLAY" in os.environ or "WAYLAND_DISPLAY" in os.environ
    return graphical and sys.stdout.isatty()
