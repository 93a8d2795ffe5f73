"""The web servers behind `kayar serve`.

Waitress speaks HTTP: it reads requests and writes answers from one loop, so a phone on a slow network holds a
buffer and never a thread. Where processes can fork, gunicorn keeps several of them alive.
"""

import contextlib
import ctypes
import gc
import logging
import os
import signal
import socket
import sys
import threading
import time
from typing import Any

from callbacks.jobs import runner
from callbacks.jobs.slots import MAX_WAITING

THREADS = MAX_WAITING + 16  # most only ever wait their turn
MAX_BODY_BYTES = 64_000_000  # past every route's own limit
_GRACE_SECONDS = 3
_M_ARENA_MAX = -8  # from malloc.h


def _share_one_heap() -> None:
    """glibc gives threads up to eight heaps a core, and each keeps the megabytes that it once needed."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError, AttributeError):
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def _waitress(app: Any, listener: socket.socket) -> Any:
    from waitress import create_server

    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    _share_one_heap()
    sys.setswitchinterval(0.001)  # a slider's thread waits this long for the lock whenever a heavy one has it
    return create_server(
        app,
        sockets=[listener],
        threads=THREADS,
        connection_limit=400,  # a phone opens six; Windows can watch 512
        asyncore_use_poll=True,
        max_request_body_size=MAX_BODY_BYTES,
        log_socket_errors=False,
    )


def serve_alone(app: Any, listener: socket.socket) -> None:
    try:
        _waitress(app, listener).run()
    finally:
        runner.stopping.set()


def serve_with_workers(app: Any, listener: socket.socket, workers: int) -> None:
    from gunicorn.app.base import BaseApplication
    from gunicorn.arbiter import Arbiter
    from gunicorn.workers.base import Worker

    detached = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN  # as under nohup

    class Master(Arbiter):
        def handle_hup(self) -> None:
            """The terminal has closed. gunicorn would reload, and go on serving unseen."""
            if not detached:
                self.handle_term()

    class WaitressWorker(Worker):
        def init_signals(self) -> None:
            super().init_signals()
            signal.signal(signal.SIGHUP, signal.SIG_IGN if detached else self.handle_exit)

        def run(self) -> None:
            server = _waitress(self.wsgi, self.sockets[0].sock)
            loop = threading.Thread(target=server.run, daemon=True)
            loop.start()
            while self.alive and loop.is_alive() and self.ppid == os.getppid():
                self.notify()
                time.sleep(0.2)
            runner.stopping.set()
            server.task_dispatcher.shutdown(timeout=_GRACE_SECONDS - 1)

    settings = {
        "bind": f"fd://{listener.detach()}",
        "workers": workers,
        "worker_class": WaitressWorker,
        "worker_int": lambda _: runner.stopping.set(),
        "timeout": 120,
        "graceful_timeout": _GRACE_SECONDS,
        "loglevel": "warning",
        "control_socket_disable": True,
    }

    class Application(BaseApplication):
        def load_config(self) -> None:
            for name in settings.keys() & self.cfg.settings.keys():
                self.cfg.set(name, settings[name])

        def load(self) -> Any:
            return app

    gc.freeze()  # the workers then share the loaded app's memory, and never scan it
    Master(Application()).run()
