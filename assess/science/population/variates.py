"""Random numbers in bulk: independent, or spread evenly by a Sobol' sequence."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from assess.science.population.arrays import Array


class SobolSet(np.random.Generator):
    """A generator that also deals out the coordinates of `count` Sobol' points, a few at a time.

    Each coordinate has its bits flipped at random. Every point is then uniform, so estimates are unbiased,
    and two sets are independent, so their scatter measures the error. The points within a set are not.
    """

    def __init__(self, rng: np.random.Generator, count: int) -> None:
        super().__init__(rng.bit_generator)
        self._count, self._dealt = count, 0

    def bits(self, rows: int) -> NDArray[np.uint32]:
        """By coordinate and point."""
        first, self._dealt = self._dealt, self._dealt + rows
        points = _sobol(-(-self._dealt // 64) * 64, (self._count - 1).bit_length())
        return points[first : self._dealt, : self._count] ^ self.integers(2**32, None, (rows, 1), np.uint32)


@lru_cache(maxsize=2)
def _sobol(coordinates: int, power: int) -> NDArray[np.uint32]:
    """Unscrambled, since SciPy's scrambling changes between its versions."""
    from scipy.stats import qmc

    points = qmc.Sobol(coordinates, scramble=False).random_base2(power)
    return np.ascontiguousarray(points.T * 2**32, np.uint32)


def normal_deviates(rng: np.random.Generator, shape: tuple[int, ...]) -> Array:
    """Independent ones. In single precision this is faster than NumPy's own generator."""
    count = math.prod(shape)
    bits = np.asarray(rng.bit_generator.random_raw((count + 1) // 2))
    pairs = bits.view(np.int32).astype(np.float32).reshape(2, -1)
    _box_muller(*pairs)
    return pairs.reshape(-1)[:count].reshape(shape)


def yearly_deviates(rng: np.random.Generator, years: int, count: int) -> Array:
    """By year and draw. A Sobol' set gives the last years, which matter most, its best coordinates."""
    if not isinstance(rng, SobolSet):
        return normal_deviates(rng, (years, count))
    rows = rng.bits(years + years % 2)[::-1].view(np.int32).astype(np.float32)
    _box_muller(rows[1::2], rows[::2])
    return rows[years % 2 :]


def student_blocks(rng: np.random.Generator, rows: int, counts: Sequence[int], freedom: int) -> list[Array]:
    """Blocks of points from the multivariate t distribution, by coordinate and point. `freedom` is even."""
    if not isinstance(rng, SobolSet):
        return [
            rng.standard_normal((rows, count)) / np.sqrt(rng.chisquare(freedom, count) / freedom)
            for count in counts
        ]
    from scipy.special import ndtri

    shares = (rng.bits(rows + freedom // 2) + 0.5) * 2.0**-32
    # A sum of exponential deviates is a chi-square, whose own quantile function is slow.
    points = ndtri(shares[:rows]) / np.sqrt(np.log(shares[rows:].prod(axis=0)) / (-freedom / 2))
    return np.split(points, np.cumsum(counts), axis=1)[:-1]


def _box_muller(first: Array, second: Array) -> None:
    """Turn two arrays that are uniform within ±2³¹ into normal deviates, in place."""
    radius = np.abs(first)
    radius += 0.5
    radius *= 2.0**-31
    np.log(radius, out=radius)
    radius *= -2
    np.sqrt(radius, out=radius)
    second *= math.pi * 2.0**-31
    np.cos(second, out=first)
    np.sin(second, out=second)
    first *= radius
    second *= radius
