"""`kayar serve`: the dashboard, for one person or for a room."""

import argparse
import errno
import ipaddress
import os
import re
import socket
import sys

import psutil

from callbacks.jobs.runner import SERVER_PID
from engine.messages import InputError
from kayar.commands import servers

MAX_WORKERS = 4
_EVERY_ADDRESS = ("0.0.0.0", "::")
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_VIRTUAL = re.compile(r"docker|br-|veth|virbr|vmnet|vmware|vbox|virtualbox|u?tun|tap|wg|tailscale|zt", re.I)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--host", default="127.0.0.1", help="0.0.0.0 opens it to the whole network (default: %(default)s)"
    )
    parser.add_argument("--port", type=int, default=8050, help="default: %(default)s")
    parser.add_argument(
        "--prefix",
        default=os.environ.get("KAYAR_URL_PREFIX", ""),
        help="a path to serve under, such as /kayar (default: $KAYAR_URL_PREFIX)",
    )
    parser.add_argument(
        "--workers",
        type=int,
        default=min(max(os.cpu_count() or 1, 2), MAX_WORKERS),
        help="web processes; Windows always has one (default: %(default)s)",
    )


def run(arguments: argparse.Namespace) -> None:
    if arguments.workers < 1:
        raise InputError("{option} must be at least 1.", option="--workers")
    prefix = _checked_prefix(arguments.prefix)
    listener = _listen(arguments.host, arguments.port)  # first, so that a busy port is known at once
    here, *room = _addresses(listener, prefix)
    os.environ.update({"KAYAR_URL_PREFIX": prefix, SERVER_PID: str(os.getpid())})
    given = os.environ.get("KAYAR_ROOM_URL")
    unknown = not given and bool(os.environ.get("KAYAR_ADDRESS_UNKNOWN"))  # set by the image
    if unknown:
        room = []
    elif room:
        room = [given] if given else room
        os.environ["KAYAR_ROOM_URL"] = room[0]
    for name in _THREAD_VARIABLES:  # requests are the parallelism; NumPy reads these as it loads
        os.environ.setdefault(name, "1")

    _say("Preparing the models. The first start compiles them, which takes a minute or two.")
    from app import server
    from callbacks.warmup import warm_up

    if os.environ.get("KAYAR_WARM_UP") != "0":
        warm_up()
    _say(f"Kayar is at {here} (Ctrl+C stops it).")
    if room:
        _say(f"Address for the room: {room[0]}" + "".join(f"\n  or {other}" for other in room[1:]))
        _say("There is no login: anyone on this network can use it.")
    elif unknown:
        _say(
            "A container cannot see its host's address, so links will open on this computer only. "
            "For a room, publish the port and set KAYAR_ROOM_URL=http://ADDRESS:PORT."
        )
    elif listener.getsockname()[0] in _EVERY_ADDRESS:
        _say("This machine is on no network. Join one, or start a hotspot, then start Kayar again.")
    if sys.platform == "win32":
        servers.serve_alone(server, listener)
    else:
        servers.serve_with_workers(server, listener, arguments.workers)


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _checked_prefix(prefix: str) -> str:
    parts = [part for part in prefix.split("/") if part]
    if not all(re.fullmatch(r"[\w~-][\w.~-]*", part, re.ASCII) for part in parts):
        raise InputError("The prefix must be a plain path, such as /kayar, not “{prefix}”.", prefix=prefix)
    return "".join(f"/{part}" for part in parts)


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise InputError(
                "Port {port} is in use, perhaps by another Kayar. Stop it, or choose another with --port.",
                port=str(port),
            ) from None
        raise InputError(
            "Kayar cannot listen on {host}, port {port}: {reason}",
            host=host,
            port=str(port),
            reason=str(error),
        ) from None


def _addresses(listener: socket.socket, prefix: str) -> list[str]:
    """The address for this machine, then those for other machines, the likeliest first."""
    host, port = listener.getsockname()[:2]
    if host in _EVERY_ADDRESS:
        hosts = ["::1" if ":" in host else "127.0.0.1", *_network_hosts(listener.family)]
    else:
        hosts = [host] if ipaddress.ip_address(host).is_loopback else [host, host]
    return [f"http://{f'[{host}]' if ':' in host else host}:{port}{prefix}/" for host in hosts]


def _network_hosts(family: int) -> list[str]:
    """From the interfaces that are up, so that no packet is sent and no internet is needed."""
    stats = psutil.net_if_stats()
    found = []
    for name, addresses in psutil.net_if_addrs().items():
        for address in addresses:
            if address.family == family and name in stats and stats[name].isup:
                ip = ipaddress.ip_address(address.address)
                if not ip.is_loopback and not (ip.is_link_local and ip.version == 6):
                    found.append((bool(_VIRTUAL.match(name)), ip.is_link_local, not ip.is_private, str(ip)))
    return [host for *_, host in sorted(found)]
