"""Starting, awaiting and stopping the processes of a test."""

import contextlib
import os
import shutil
import socket
import subprocess
import time

import psutil
import pytest


def required_program(name):
    """Its path. Without it the test skips, except in CI."""
    path = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    if path is None:
        (pytest.fail if os.environ.get("KAYAR_REQUIRE_SERVERS") else pytest.skip)(f"{name} is not installed")
    return path


def listening(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


def wait_for(condition, seconds=60):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.05)
    return value


@contextlib.contextmanager
def running(command, **options):
    """A process that is ended on leaving, with all that it started."""
    process = subprocess.Popen(command, **options)
    try:
        yield process
    finally:
        family = []
        if process.poll() is None:
            family = psutil.Process(process.pid).children(recursive=True)
            process.kill()
        for member in family:
            with contextlib.suppress(psutil.NoSuchProcess):
                member.kill()
        process.wait()
