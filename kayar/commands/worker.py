"""`kayar worker`: run the fits of web servers that share a Redis."""

import argparse
import os
import sys

from callbacks.jobs.local import MAX_RUNNING
from callbacks.jobs.runner import SERVER_PID
from callbacks.storage.opening import missing_extra, redis_url
from engine.messages import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--jobs", type=int, default=MAX_RUNNING, help="how many fits to run at once (default: %(default)s)"
    )


def run(arguments: argparse.Namespace) -> None:
    if redis_url() is None:
        raise InputError("Set KAYAR_REDIS_URL first. Without it, “kayar serve” runs fits by itself.")
    if arguments.jobs < 1:
        raise InputError("{option} must be at least 1.", option="--jobs")
    try:
        from callbacks.jobs.remote import work
    except ImportError:
        raise missing_extra() from None
    os.environ[SERVER_PID] = str(os.getpid())
    print("Kayar is waiting for fits. Press Ctrl+C to stop.", file=sys.stderr, flush=True)
    work(arguments.jobs)
