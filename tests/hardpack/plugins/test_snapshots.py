"""State that cannot be compared gives no snapshot, so that no two runs are merged on it."""

import functools

from hardpack.plugins.code_scan import CodeScan
from hardpack.plugins.snapshots import snapshot


def test_a_cache_that_has_changed_gives_no_snapshot():
    cached = functools.cache(lambda number: number)

    def player(item, view):
        return cached(item.id)

    scan = CodeScan(player)
    assert snapshot(player, scan) is not None
    cached(1)
    assert snapshot(player, scan) is None
