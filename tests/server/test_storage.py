import hashlib
import os
import random
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from callbacks.jobs import records
from callbacks.storage import blobs, cache, cached, load_blob, save_blob
from engine.messages import InputError
from tests.serving import ROOT


def never():
    raise AssertionError("this should have come from the cache")


def in_another_process(code):
    script = f"from callbacks.storage import cache, cached, load_blob, save_blob\n{code}"
    return subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True, capture_output=True).stdout


@pytest.mark.parametrize("value", [b"", b"small", bytes(200_000)], ids=len)
def test_a_result_is_computed_once(either_store, value):
    assert cached(b"key", lambda: value) == value
    assert cached(b"key", never) == value
    assert cached(b"other key", lambda: b"other") == b"other"


def test_workers_share_results_and_uploads(either_store):
    in_another_process(
        f"cache._FINGERPRINT = {cache._FINGERPRINT!r}; cached(b'key', lambda: b'theirs'); save_blob(b'file')"
    )
    assert cached(b"key", never) == b"theirs"
    assert load_blob(hashlib.sha256(b"file").hexdigest()[:32]) == b"file"


def test_new_code_sees_old_uploads_but_no_old_results(either_store, monkeypatch):
    cached(b"key", lambda: b"old")
    blob = save_blob(b"file")
    monkeypatch.setattr(cache, "_FINGERPRINT", b"new code")
    assert cached(b"key", lambda: b"new") == b"new"
    assert load_blob(blob) == b"file"


@pytest.mark.parametrize(
    "name", ["engine/a.py", "data/bundled/a.json", "layouts/locales/fr/a.po", "callbacks/a.py"]
)
def test_the_fingerprint_follows_code_data_and_catalogues(tmp_path, name):
    (tmp_path / name).parent.mkdir(parents=True)
    (tmp_path / name).write_text("1")
    before = cache.fingerprint(tmp_path)
    (tmp_path / name).with_name("__pycache__").mkdir()
    (tmp_path / name).with_name("__pycache__").joinpath("a.nbi").write_text("compiled")
    assert cache.fingerprint(tmp_path) == before
    (tmp_path / name).write_text("2")
    assert cache.fingerprint(tmp_path) != before


def test_the_cache_is_bounded(either_store, home, monkeypatch):
    monkeypatch.setattr(cache, "MAX_CACHE_BYTES", 2_000_000)
    for number in range(200):
        cached(b"%d" % number, lambda: bytes(50_000))
    assert cached(b"199", never) == bytes(50_000)
    assert cached(b"150", lambda: b"again") == b"again"
    assert sum(path.stat().st_size for path in home.rglob("*")) < 3_000_000


def test_uploads_are_bounded_and_those_in_use_stay(either_store, monkeypatch):
    monkeypatch.setattr(blobs, "MAX_STORED_BYTES", 3_000_000)
    monkeypatch.setattr(blobs, "_REFRESH_SECONDS", 0.001)
    forgotten, used = save_blob(b"forgotten"), save_blob(b"used")
    for number in range(100):
        save_blob(bytes([number]) * 100_000)
        assert load_blob(used) == b"used"
    assert load_blob(forgotten) is None


def overwrite(home):
    for path in filter(lambda path: path.is_file(), home.rglob("*")):
        path.write_bytes(random.Random(1).randbytes(5000))


def truncate(home):
    for path in filter(lambda path: path.is_file(), home.rglob("*")):
        path.write_bytes(b"")


def replace_by_a_file(home):
    shutil.rmtree(home)
    home.write_text("not a folder")


@pytest.mark.parametrize("damage", [overwrite, truncate, shutil.rmtree, replace_by_a_file])
def test_damaged_storage_heals_for_every_worker(home, damage):
    value = bytes(100_000)
    cached(b"key", lambda: value)
    blob = save_blob(value)
    damage(home)
    assert cached(b"key", lambda: value) == value
    assert cached(b"key", never) == value
    assert load_blob(blob) is None
    assert save_blob(value) == blob
    assert in_another_process(f"print(len(load_blob('{blob}')))").strip() == b"100000"


def test_flipped_bytes_never_give_a_wrong_result(home):
    generator = random.Random(2)
    for _ in range(30):
        for number in range(10):
            value = bytes([number]) * 3000
            assert cached(b"%d" % number, lambda value=value: value) == value
        for path in sorted(home.glob("cache/*")):
            content = bytearray(path.read_bytes())
            content[generator.randrange(len(content))] ^= 0xFF
            path.write_bytes(content)


def test_with_nowhere_to_write_results_come_and_uploads_say_why_not(home, monkeypatch):
    home.write_text("not a folder")
    monkeypatch.setattr("tempfile.tempdir", str(home))
    assert cached(b"key", lambda: b"value") == b"value"
    with pytest.raises(InputError, match="KAYAR_HOME"):
        save_blob(b"file")


def test_only_our_own_files_are_swept(home, monkeypatch):
    (home / "cache").mkdir(parents=True)
    (home / "cache/thesis.txt").write_bytes(bytes(200_000))
    monkeypatch.setattr(cache, "MAX_CACHE_BYTES", 100_000)
    for number in range(20):
        cached(b"%d" % number, lambda: b"value")
    assert (home / "cache/thesis.txt").exists()
    assert len(list(home.glob("cache/*"))) < 10


def test_threads_and_forks_share_one_cache(home):
    def work(number):
        return cached(b"%d" % (number % 20), lambda: b"%d" % (number % 20))

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(work, range(400))) == [b"%d" % (number % 20) for number in range(400)]
    if hasattr(os, "fork"):
        code = (
            "import os; save_blob(b'a')\nif os.fork(): os.wait(); print(load_blob(%r))\nelse: save_blob(b'b')"
        )
        assert in_another_process(code % hashlib.sha256(b"b").hexdigest()[:32]).strip() == b"b'b'"


def test_without_redis_results_come_and_uploads_say_why_not(redis_server):
    redis_server.kill()
    redis_server.wait()
    assert cached(b"key", lambda: b"value") == b"value"
    with pytest.raises(InputError, match="Redis"):
        save_blob(b"file")


def test_a_missing_extra_is_named(home, monkeypatch):
    monkeypatch.setenv("KAYAR_REDIS_URL", f"unix://{home}/redis.sock")
    monkeypatch.setitem(sys.modules, "callbacks.storage.shared", None)
    with pytest.raises(InputError, match="“redis” extra"):
        save_blob(b"file")


COUNTER = """
from concurrent.futures import ThreadPoolExecutor
from callbacks.jobs.records import store

def add(_):
    with store().lock():
        store().set("count", b"%d" % (int(store().get("count") or 0) + 1))

print(flush=True)
input()
with ThreadPoolExecutor(5) as pool:
    list(pool.map(add, range(20)))
"""


def test_the_lock_holds_when_threads_and_processes_open_a_new_store_at_once(either_store):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    workers = [subprocess.Popen([sys.executable, "-c", COUNTER], cwd=ROOT, **pipes) for _ in range(3)]
    for worker in workers:
        worker.stdout.readline()
    for worker in workers:
        os.write(worker.stdin.fileno(), b"\n")
    assert [worker.wait() for worker in workers] == [0, 0, 0]
    assert records.store().get("count") == b"60"
