"""Compiled code is kept from one process to the next, wherever it can be kept safely."""

import os
import subprocess
import sys

import pytest

MODULE = """
from costshare.game.compiled import compiled

@compiled
def twice(number):
    return 2 * number

assert twice(4) == 8
print(sum(twice.stats.cache_hits.values()))
"""


@pytest.fixture
def cache_hits(tmp_path):
    """A file stands where each usual cache would be, which stops even root."""
    for name in ("install", "temporary"):
        (tmp_path / name).mkdir()
    (tmp_path / "install/module.py").write_text(MODULE)
    for name in ("install/__pycache__", "home"):
        (tmp_path / name).touch()
    places = dict.fromkeys(("HOME", "XDG_CACHE_HOME"), str(tmp_path / "home"))
    settings = os.environ | places | {"TMPDIR": str(tmp_path / "temporary"), "NUMBA_CACHE_DIR": ""}
    command = [sys.executable, tmp_path / "install/module.py"]
    return lambda: int(subprocess.check_output(command, env=settings))


@pytest.mark.skipif(os.name == "nt", reason="Windows keeps its caches elsewhere")
def test_a_read_only_install_has_a_private_cache(cache_hits, tmp_path):
    assert (cache_hits(), cache_hits()) == (0, 1)
    (folder,) = (tmp_path / "temporary").iterdir()
    folder.chmod(0o777)
    assert cache_hits() == 0, "code that others could have written was run"
