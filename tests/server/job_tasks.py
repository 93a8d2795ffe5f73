"""Small tasks for the job tests. As a script, it stands in for the job process, or for `kayar worker`."""

import os
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-P", __file__]
TASKS = {
    name: f"__main__:{name}"
    for name in ("echo", "count", "refuse", "crash", "ignore_cancel", "wait_for_file")
}


def echo(request, reporter):
    return request + b" at priority %d" % os.nice(0)


def count(request, reporter):
    reporter.progress(0.5, b"%d" % os.getpid())
    reporter.keep(b"best so far")
    while not reporter.cancelled:
        time.sleep(0.02)
    return b"returned"


def ignore_cancel(request, reporter):
    reporter.progress(0.5, b"%d" % os.getpid())
    reporter.keep(b"best so far")
    time.sleep(60)


def wait_for_file(request, reporter):
    reporter.progress(0.5, b"waiting")
    gate = Path(request.decode())
    while not gate.exists():
        time.sleep(0.02)
    gate.unlink()
    return b"opened"


def refuse(request, reporter):
    from engine.messages import InputError, Message

    raise InputError("Row {row}: {problem}", row=3, problem=Message("{x:.1f} is odd", x=1.25))


def crash(request, reporter):
    raise ZeroDivisionError


if __name__ == "__main__":
    sys.path.insert(0, str(ROOT))
    from callbacks.jobs import runner

    runner.TASKS.update(TASKS)
    runner._COMMAND = COMMAND
    runner.GRACE_SECONDS = 0.5
    if sys.argv[1] == "worker":
        from kayar import cli

        sys.exit(cli.main(sys.argv[1:]))
    runner.main(sys.argv[1])
