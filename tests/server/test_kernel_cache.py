import shutil
import subprocess
import sys

import pytest

from tests.serving import ROOT

SCRIPT = f"""
import sys
sys.path.insert(0, {str(ROOT)!r})
from engine.compiled import kernel

@kernel()
def double(x):
    return 2 * x

print(double(21), "cached" if double.stats.cache_hits else "compiled")
"""


def flipped(content):
    """One byte of the machine code, which leaves the pickle sound."""
    place = content.index(b"ELF" if sys.platform == "linux" else b"double") + 70
    return content[:place] + bytes([content[place] ^ 255]) + content[place + 1 :]


@pytest.mark.parametrize(
    ("suffix", "damage"),
    [("nbi", lambda _: b"junk"), ("nbc", lambda content: content[:500]), ("nbc", flipped)],
    ids=["junk index", "cut short", "one byte"],
)
def test_a_damaged_kernel_is_compiled_again_and_kept(tmp_path, monkeypatch, suffix, damage):
    def start():
        return subprocess.check_output([sys.executable, tmp_path / "model.py"], text=True).strip()

    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    (tmp_path / "model.py").write_text(SCRIPT)
    start()
    [path] = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert [start(), start()] == ["42 compiled", "42 cached"]


def test_a_kernel_follows_a_helper_in_another_file(tmp_path):
    (tmp_path / "engine").mkdir()
    for name in ("__init__.py", "compiled.py", "kernel_cache.py"):
        shutil.copy(ROOT / "engine" / name, tmp_path / "engine")
    (tmp_path / "model.py").write_text(
        "from engine.compiled import kernel\nfrom engine.helper import size\n"
        "@kernel()\ndef run():\n    return size()\nprint(run())"
    )
    for size in ("1", "22"):
        helper = f"from engine.compiled import kernel\n@kernel()\ndef size():\n    return {size}"
        (tmp_path / "engine" / "helper.py").write_text(helper)
        assert subprocess.check_output([sys.executable, tmp_path / "model.py"], text=True).strip() == size
