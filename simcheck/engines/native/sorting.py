"""Sort in compiled code, with no room but what the caller hands in."""

from _simcheck_jit.kernels import kernel, unsigned
from simcheck.engines.native.arg import Array
from simcheck.support.bits import int64


@kernel
def sort_order(keys: Array, count: int, largest: float, order: Array, ends: Array) -> None:
    """Put in `order` the indices that sort `keys[:count]`, which lie from 0 to `largest`.

    Equal keys stay in order. They are dealt into `count` buckets, for which `ends` is working
    space, and Shell's sort does the rest. So keys that are spread evenly take linear time.
    """
    scale, fullest = (count - 1) / largest, 0
    for i in range(count + 1):
        ends[i] = 0
    for i in range(count):
        ends[unsigned(int64(keys[i] * scale) + 1)] += 1
    for i in range(count):
        fullest = max(fullest, ends[i + 1])
        ends[i + 1] += ends[i]
    for i in range(count):
        bucket = unsigned(int64(keys[i] * scale))
        order[unsigned(ends[bucket])] = i
        ends[bucket] += 1
    gap = 1
    while 9 * gap < fullest:
        gap = 3 * gap + 1
    while gap:
        for i in range(gap, count):
            moved, at = order[unsigned(i)], i
            key = keys[unsigned(moved)]
            while at >= gap:
                other = order[unsigned(at - gap)]
                if keys[unsigned(other)] < key or (keys[unsigned(other)] == key and other < moved):
                    break
                order[unsigned(at)] = other
                at -= gap
            order[unsigned(at)] = moved
        gap //= 3
