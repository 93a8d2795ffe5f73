import gzip
import os
import re
import shlex
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack
from importlib.metadata import version
from types import SimpleNamespace

import psutil
import pytest

from callbacks import jobs
from callbacks.jobs import local, records, runner
from kayar.commands import serve, servers
from tests.server.client import Client, small_survey
from tests.server.processes import listening, required_program, running, wait_for
from tests.serving import ROOT, free_port, serving, wait_until_healthy

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="gunicorn does not run on Windows")

NGINX = """
daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
http {
    access_log off;
    client_body_temp_path t; proxy_temp_path t; fastcgi_temp_path t; uwsgi_temp_path t; scgi_temp_path t;
    server { listen 127.0.0.1:%d; %s }
}
"""


def test_a_server_outlives_its_workers_its_fits_and_its_cache(home, monkeypatch):
    monkeypatch.delenv("KAYAR_WARM_UP")  # this one starts as a user's does
    port = free_port()
    words = [sys.executable, "-m", "kayar", "serve", "--port", str(port), "--workers", "2"]
    client = Client(f"http://127.0.0.1:{port}")
    with running(words) as process:
        wait_until_healthy(f"http://127.0.0.1:{port}", process)
        master = psutil.Process(process.pid)
        assert {c.laddr.ip for c in master.net_connections() if c.status == "LISTEN"} == {"127.0.0.1"}
        expected = client.report("scenarios", {"price": 1.7})
        assert "answer" in expected

        fitting = client.act("fit", "start", {"starts": 8})
        job = psutil.Process(wait_for(lambda: records.pointed_to(fitting["job"]).process)[0])
        for worker in master.children():
            worker.kill()
        assert client.report("scenarios", {"price": 1.7}) == expected
        wait_for(lambda: records.pointed_to(fitting["job"]).has("result"), 300)
        job.kill()
        failed = client.finish(fitting)
        assert failed["failed_job"] == fitting["job"]
        assert failed["fit"]["name"]  # the best so far
        assert "stopped before it finished" in str(client.report("fit", failed)["answer"])

        for path in home.glob("cache/*"):
            path.write_bytes(b"damaged")
        assert client.report("scenarios", {"price": 1.7}) == expected
        shutil.rmtree(home / "cache")
        (home / "cache").write_text("no longer a folder")
        assert client.report("scenarios", {"price": 1.7}) == expected

        uploaded = client.upload("fit", "series", small_survey())
        cut_short = client.act("fit", "start", {"starts": 8})
        job = psutil.Process(wait_for(lambda: records.pointed_to(cut_short["job"]).process)[0])
        process.terminate()
        assert process.wait(30) == 0
        wait_for(lambda: not runner.is_running(job))

    with serving(home, port=port):
        assert "answer" in client.report("fit", uploaded)
        assert client.finish(cut_short)["failed_job"]


def test_ctrl_c_stops_the_server_and_leaves_queued_fits_unstarted(home):
    port = free_port()
    client = Client(f"http://127.0.0.1:{port}")
    words = [sys.executable, "-m", "kayar", "serve", "--port", str(port)]
    with running(words, start_new_session=True) as process:
        wait_until_healthy(f"http://127.0.0.1:{port}", process)
        fits = [client.act("fit", "start", {"starts": 8 + n})["job"] for n in range(local.MAX_RUNNING + 1)]
        wait_for(lambda: records.pointed_to(fits[0]).has("progress"), 300)
        family = psutil.Process(process.pid).children(recursive=True)
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait(30) == 0
        wait_for(lambda: not any(map(runner.is_running, family)))
    assert records.pointed_to(fits[-1]).state == "queued"


@pytest.mark.parametrize("send", [os.kill, getattr(os, "killpg", None)], ids=["alone", "with its workers"])
def test_closing_the_terminal_stops_the_server_and_its_jobs(home, send):
    port = free_port()
    words = ["env", "--default-signal=HUP"] * (sys.platform == "linux")  # the tests may run under nohup
    words += [sys.executable, "-m", "kayar", "serve", "--port", str(port), "--workers", "1"]
    with running(words, start_new_session=True) as process:
        wait_until_healthy(f"http://127.0.0.1:{port}", process)
        Client(f"http://127.0.0.1:{port}").act("fit", "start", {"starts": 8})
        family = psutil.Process(process.pid).children(recursive=True)
        send(process.pid, signal.SIGHUP)
        assert process.wait(30) == 0
        wait_for(lambda: not any(map(runner.is_running, family)))
    assert not listening(port)


def test_a_server_under_nohup_outlives_its_terminal(home):
    port = free_port()
    words = ["nohup", sys.executable, "-m", "kayar", "serve", "--port", str(port), "--workers", "1"]
    with running(words, start_new_session=True, stdout=subprocess.DEVNULL) as process:
        wait_until_healthy(f"http://127.0.0.1:{port}", process)
        workers = psutil.Process(process.pid).children()
        os.killpg(process.pid, signal.SIGHUP)
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(2)
        assert all(map(runner.is_running, workers))
        assert "answer" in Client(f"http://127.0.0.1:{port}").report("scenarios")


def test_closing_the_terminal_stops_a_worker(redis_server):
    words = ["env", "--default-signal=HUP"] * (sys.platform == "linux")
    with running([*words, sys.executable, "-m", "kayar", "worker"], stdout=subprocess.DEVNULL) as process:
        wait_for(lambda: records.store().get("worker") is not None)
        ticket = jobs.submit("fit", b"not a request")
        wait_for(lambda: not jobs.status(ticket).active)  # so the worker has fully started
        process.send_signal(signal.SIGHUP)
        process.wait(30)


def test_phones_that_stop_reading_or_sending_hold_no_thread(home):
    with serving(home, "--workers", "1") as address, ExitStack() as phones:
        port, script = int(address.rpartition(":")[2]), f"/plotly-{version('plotly')}.js"
        download = f"GET {script} HTTP/1.1\r\nHost: x\r\n\r\n"
        upload = "POST /api/file HTTP/1.1\r\nContent-Type: application/json\r\nContent-Length: 99\r\n\r\n"
        for request in (download, upload) * (servers.THREADS + 1):
            phone = phones.enter_context(socket.socket())
            phone.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
            phone.settimeout(60)
            phone.connect(("127.0.0.1", port))
            phone.sendall(request.encode())
            assert request == upload or phone.recv(12) == b"HTTP/1.1 200"
        assert "answer" in Client(address).report("scenarios")


def test_answers_are_compressed_for_those_who_ask(api):
    asked = {"json": {"tab": "scenarios", "stage": "rest"}}
    plain = api.client.post("/api/report", **asked)
    packed = api.client.post("/api/report", **asked, headers={"Accept-Encoding": "gzip, deflate"})
    assert (plain.content_encoding, packed.content_encoding) == (None, "gzip")
    assert gzip.decompress(packed.data) == plain.data
    assert len(packed.data) < len(plain.data) / 2


def test_two_servers_and_a_worker_share_a_redis(redis_server, tmp_path):
    with (
        serving(tmp_path / "one", "--workers", "1") as one,
        serving(tmp_path / "two", "--workers", "1") as two,
        running([sys.executable, "-m", "kayar", "worker"]),
    ):
        first, second = Client(one), Client(two)
        wait_for(lambda: records.store().get("worker") is not None)
        started = second.act("fit", "start", first.upload("fit", "series", small_survey()) | {"members": 5})
        done = first.finish(started)
        assert not done.get("failed_job")
        assert done["fit"]["name"]
        assert second.report("fit", done)["answer"] == first.report("fit", done)["answer"]
        assert not list(tmp_path.rglob("*.kayar"))

        redis_server.kill()
        assert "answer" in first.report("scenarios", {"price": 1.9})
        assert "Redis" in first.post("action", tab="fit", action="start", values={})["problem"]


def test_the_manuals_proxy_serves_the_page_under_a_prefix(home, tmp_path):
    nginx, front = required_program("nginx"), free_port()
    location = (ROOT / "docs/deployment.md").read_text(encoding="utf-8").split("```nginx")[1].split("```")[0]
    with serving(home, "--prefix", "kayar/", "--workers", "1") as address:
        (tmp_path / "nginx.conf").write_text(
            NGINX % (front, location.replace("http://127.0.0.1:8050", address))
        )
        with running([nginx, "-p", str(tmp_path), "-c", "nginx.conf", "-e", "stderr"]):
            wait_for(lambda: listening(front))
            proxy, client = Client(f"http://127.0.0.1:{front}"), Client(f"http://127.0.0.1:{front}/kayar")
            page = client.request("/octopus").decode()
            links = [part.split('"')[0] for key in (' src="', ' href="') for part in page.split(key)[1:]]
            assert len(links) > 5
            for link in links:
                assert link.startswith(("data:", "#")) or proxy.request(link)
            assert client.request("/_dash-layout")
            padding = (b"\n#" + b" a note" * 300) * 1000  # past nginx's own limit
            assert "answer" in client.report("fit", client.upload("fit", "series", small_survey() + padding))


@pytest.mark.parametrize(
    "words",
    [
        "app.py --workers 1 --port {port}",
        "-m gunicorn app:server --bind 127.0.0.1:{port} --no-control-socket",
        "-c 'from kayar import cli; from kayar.commands import servers; "
        "servers.serve_with_workers = lambda app, socket, _: servers.serve_alone(app, socket); "
        "cli.main()' --port {port}",
    ],
    ids=["app.py", "gunicorn", "waitress"],
)
def test_other_ways_to_start(home, words):
    port = free_port()
    with running([sys.executable, *shlex.split(words.format(port=port))], cwd=ROOT) as process:
        wait_until_healthy(f"http://127.0.0.1:{port}", process)
        assert "answer" in Client(f"http://127.0.0.1:{port}").report("scenarios")


def test_app_py_serves_under_the_prefix_that_it_is_given(home):
    port = free_port()
    words = [sys.executable, "app.py", "--workers", "1", "--port", str(port), "--prefix", "/kayar"]
    with running(words, cwd=ROOT) as process:
        wait_until_healthy(f"http://127.0.0.1:{port}", process)
        assert "answer" in Client(f"http://127.0.0.1:{port}/kayar").report("scenarios")


def test_bad_options_are_named(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = command("serve", "--port", taken.getsockname()[1])
    assert (outcome.status, "is in use" in outcome.err) == (2, True)
    for option, value, message in [
        ("--port", 70000, "cannot listen"),
        ("--prefix", "/a/../<b>", "plain path"),
    ]:
        outcome = command("serve", option, value)
        assert (outcome.status, message in outcome.err) == (2, True)


@pytest.fixture
def networked(monkeypatch):
    """A machine with several interfaces, on which `kayar serve` returns once it has spoken."""
    interfaces = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "eth0": "10.0.0.9", "wlan0": "192.168.1.20"}
    addresses = {
        name: [SimpleNamespace(family=socket.AF_INET, address=ip)] for name, ip in interfaces.items()
    }
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: addresses)
    monkeypatch.setattr(
        psutil, "net_if_stats", lambda: {n: SimpleNamespace(isup=n != "eth0") for n in addresses}
    )
    # Nothing listens beyond loopback in a test.
    listener = SimpleNamespace(family=socket.AF_INET, getsockname=lambda: ("0.0.0.0", 8050))
    monkeypatch.setattr(serve, "_listen", lambda host, port: listener)
    monkeypatch.setattr(servers, "serve_with_workers", lambda *_: None)
    monkeypatch.setattr("callbacks.warmup.warm_up", lambda: True)
    monkeypatch.setattr(serve.os, "environ", {**serve.os.environ, "KAYAR_ROOM_URL": ""})


def test_a_container_does_not_offer_its_own_address(command, networked):
    serve.os.environ.update(
        [re.search(r"(KAYAR_ADDRESS_UNKNOWN)=(\w+)", (ROOT / "Dockerfile").read_text()).groups()]
    )
    printed = command("serve", "--host", "0.0.0.0").err
    assert ("172.17" in printed, "set KAYAR_ROOM_URL" in printed) == (False, True)
    assert serve.os.environ["KAYAR_ROOM_URL"] == ""
    serve.os.environ["KAYAR_ROOM_URL"] = "http://laptop.test:8050/"
    assert "Address for the room: http://laptop.test:8050/" in command("serve", "--host", "0.0.0.0").err


def test_the_rooms_address_comes_from_the_interfaces(command, networked):
    printed = command("serve", "--host", "0.0.0.0").err
    assert "Address for the room: http://192.168.1.20:8050/\n  or http://172.17.0.1:8050/\n" in printed
    assert "no login" in printed
    assert serve.os.environ["KAYAR_ROOM_URL"] == "http://192.168.1.20:8050/"
