import errno

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

from chipdb.sims.jit import cached


def twice(x):
    return 2 * x


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    return tmp_path


@pytest.mark.parametrize(("ending", "left"), [("nbi", 0), ("nbi", 30), ("nbc", 0), ("nbc", 100)])
def test_a_damaged_cache_is_written_anew(folder, ending, left):
    cached(twice)(1)
    (file,) = folder.rglob(f"*.{ending}")
    file.write_bytes(file.read_bytes()[:left])
    mending, mended = cached(twice), cached(twice)
    assert (mending(2), mended(3)) == (4, 6)
    assert (len(mending.stats.cache_hits), len(mended.stats.cache_hits)) == (0, 1)


def test_a_full_disk_costs_only_time(monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", full)
    assert cached(twice)(4) == 8
