"""The numbers of `numpy.random.default_rng([key, number]).random()`, in compiled code.

They place the later mutations of an edge. Seeded results rest on them, and numpy takes longer to
start a generator than we do to draw an ARG. The generator is O'Neill's PCG64.
"""

import numpy as np

from _simcheck_jit.kernels import kernel
from simcheck.engines.native.arg import Array
from simcheck.support.bits import ONE

WORDS = 8
"""The length of a generator's array: its state and its increment, high words first, and a pool."""
_HALF, _LOW = np.uint64(32), np.uint64(2**32 - 1)
_TIMES_HIGH, _TIMES_LOW = np.uint64(0x2360ED051FC65DA4), np.uint64(0x4385DF649FCCF645)


@kernel
def _folded(value: np.uint64) -> np.uint64:
    return (value & _LOW) ^ ((value & _LOW) >> np.uint64(16))


@kernel
def _hashed(value: np.uint64, salt: np.uint64, factor: np.uint64) -> tuple[np.uint64, np.uint64]:
    """Give a hash of 32 bits, and the salt for the next."""
    return _folded((value ^ salt) * salt * factor), salt * factor


@kernel
def start(words: Array, key: np.uint64, number: np.uint64) -> None:
    """Seed the generator as numpy's `SeedSequence` does, for a `number` below 2**32."""
    words[4], words[5], words[6], words[7] = key & _LOW, key >> _HALF, number, 0
    if words[5] == 0:
        words[5], words[6] = number, 0
    salt, factor = np.uint64(0x43B0D7E5), np.uint64(0x931E8875)
    for i in range(4, WORDS):
        words[i], salt = _hashed(words[i], salt, factor)
    for i in range(4, WORDS):
        for j in range(4, WORDS):
            if i != j:
                other, salt = _hashed(words[i], salt, factor)
                words[j] = _folded(np.uint64(0xCA01F9DD) * words[j] - np.uint64(0x4973F715) * other)
    salt, factor = np.uint64(0x8B51F9DD), np.uint64(0x58F38DED)
    for i in range(4):
        low, salt = _hashed(words[4 + 2 * i % 4], salt, factor)
        high, salt = _hashed(words[5 + 2 * i % 4], salt, factor)
        words[i] = high << _HALF | low
    words[2], words[3] = words[2] << ONE | words[3] >> np.uint64(63), words[3] << ONE | ONE
    _increment(words)
    uniform(words)


@kernel
def _increment(words: Array) -> None:
    words[1] += words[3]
    words[0] += words[2] + np.uint64(words[1] < words[3])


@kernel
def uniform(words: Array) -> float:
    """Step the generator, and give a number from 0 up to 1."""
    a, b, c, d = words[1] >> _HALF, words[1] & _LOW, _TIMES_LOW >> _HALF, _TIMES_LOW & _LOW
    middle = a * d + (b * d >> _HALF)
    carried = a * c + (middle >> _HALF) + ((middle & _LOW) + b * c >> _HALF)
    words[0] = words[0] * _TIMES_LOW + words[1] * _TIMES_HIGH + carried
    words[1] *= _TIMES_LOW
    _increment(words)
    bits, turn = words[0] ^ words[1], words[0] >> np.uint64(58)
    turned = bits >> turn | bits << (np.uint64(64) - turn & np.uint64(63))
    return float(np.int64(turned >> np.uint64(11))) * 2.0**-53
