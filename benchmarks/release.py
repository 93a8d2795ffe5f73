"""The last release's source, to be measured beside today's in one run, on today's libraries."""

import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parents[1]
RELEASE = "5e17fae"


@contextmanager
def released_source() -> Iterator[Path | None]:
    """From this clone's history. None where there is no such history."""
    with tempfile.TemporaryDirectory() as folder:
        archive = f"{folder}/release.tar"
        try:
            subprocess.run(["git", "archive", "-o", archive, RELEASE], cwd=ROOT, check=True)
        except (OSError, subprocess.CalledProcessError):
            print(f"  git cannot give release {RELEASE}, so it is not measured")
            yield None
            return
        subprocess.run(["tar", "-xf", archive], cwd=folder, check=True)
        yield Path(folder)
