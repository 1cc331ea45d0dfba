"""The logistic model with process error (AIDCP 2005, section 4).

    ln N[first] = ln(K P0) + e
    ln N[t+1]   = ln max(N + r N (1 - (N/K)^z) - kill, 0.001 K) + e,    e ~ Normal(0, sigma2)

For each draw of the parameters one path is drawn, with the true dynamics but steered towards the surveys,
and its weight undoes the steering. The steering comes from the model made linear about a guide path. A
poor guide therefore costs efficiency, and never accuracy.

Paths are ln(N/K) in single precision, which is far faster and whose rounding is a thousandth of the Monte
Carlo error.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from assess.science.population.arrays import Array, Draws
from assess.science.population.observations import Observations
from assess.science.population.options import NO_OPTIONS, Options, named, shape_quantities
from assess.science.population.priors import InverseGamma, Prior, Uniform, scores
from assess.science.population.sampler import Batch
from assess.science.population.steering import Guide, Steering, log_mixture, steer
from assess.science.population.variates import SobolSet, yearly_deviates

FLOOR = 0.001
PROCESS_VARIANCE = InverseGamma(3.785518, 0.010223)


@dataclass(frozen=True)
class _Care:
    """How far the steering is distrusted.

    One path in `stride` is never steered, which bounds the weights and finds paths that touch the floor.
    As many again are left alone until each of `delays` evenly spaced years. `slack` weakens the steering
    of all, and a `curved` guide is quadratic in K and r. Each of the `sweeps` moves a draw's guide
    towards its own most probable path.
    """

    stride: int
    delays: int
    slack: float
    curved: bool
    sweeps: int


_CARE_BY_EFFORT = (_Care(32, 0, 0.0, False, 0), _Care(14, 6, 0.1, True, 0), _Care(12, 6, 0.2, True, 2))
_FIRST_SWEEPS = 3
_Cells = tuple[slice, slice]


def is_one(z: Array | float) -> bool:
    return not isinstance(z, np.ndarray) and z == 1


def grown(size: Array, r: Array, z: Array | float) -> Array:
    """Relative size a year on, before the kill."""
    crowding = size if is_one(z) else np.maximum(size, 0) ** z
    return size * (1 + r - r * crowding)


def _crowding(powers: Array, r: Array) -> Array:
    """`r exp(powers)`, in the same array."""
    return np.multiply(np.exp(powers, powers), r, powers)


def project(z: float, sample: Draws, kills: Array, rng: np.random.Generator) -> Iterator[Array]:
    """Relative size year after year, by constant kill and draw. The kills share their process errors."""
    size = np.tile(sample["relative_size"], (kills.size, 1))
    removed = kills[:, None] / sample["k"]
    sigma = np.sqrt(sample["sigma2"]) if "sigma2" in sample else sample.get("process_sd")
    while True:
        yield size
        size = grown(size, sample["r"], sample.get("z", z)) - removed
        size = np.maximum(size, FLOOR if "sigma2" in sample else 0)
        if sigma is not None:
            size *= np.exp(sigma * rng.standard_normal(size.shape[1]))


def process_errors(seen: Observations, z: float, floor: float, sample: Draws, paths: Array) -> Array:
    """The errors e of each year after the first."""
    after = grown(np.exp(paths[:-1], dtype=float), sample["r"], sample.get("z", z))
    return paths[1:] - np.log(
        np.maximum(after - sample.get("kills", seen.kills[:, None]) / sample["k"], floor)
    )


@dataclass(frozen=True)
class _Draws:
    """A block of parameters in the form that the passes need. `targets` are the surveys as ln(N/K)."""

    r: Array
    sigma2: Array
    log_k: Array
    start: Array
    kills: Array
    targets: Array
    variances: Array
    z: Array | float


@dataclass(frozen=True)
class Logistic:
    """With no `initial_depletion` the stock starts at K."""

    observations: Observations
    z: float
    k: Uniform
    r: Uniform
    initial_depletion: Uniform | None = None
    sigma2: InverseGamma = PROCESS_VARIANCE
    options: Options = NO_OPTIONS
    guide: Guide | None = None
    care: _Care = _CARE_BY_EFFORT[0]

    @property
    def block(self) -> int:
        return int(np.clip(350_000 // self.observations.years, 2048, 16_384))

    @property
    def most_draws(self) -> int:
        return min(1_000_000, 50_000_000 // self.observations.years)

    @cached_property
    def priors(self) -> Mapping[str, Prior]:
        priors: dict[str, Prior] = {"k": self.k, "r": self.r, "sigma2": self.sigma2}
        if self.initial_depletion:
            priors["initial_depletion"] = self.initial_depletion
        seen = self.observations
        for index in seen.indices:
            # Flat in the logarithm, over every scale that the stock's possible sizes allow.
            level = float(np.exp(np.log(seen.estimates[seen.series == index]).mean()))
            priors[f"scale_{index}"] = Uniform(
                level / self.k.high / 20, 20 * level / self.k.low / FLOOR, True
            )
        return priors | self.options.priors

    def adapted(self, values: Draws, batch: Batch, shares: Array, effort: int) -> "Logistic":
        model = replace(self, care=_CARE_BY_EFFORT[effort])
        return replace(
            model, guide=Guide.fit(model._features(values), batch.path + self._log_k(values), shares)
        )

    def evaluate(self, values: Draws, rng: np.random.Generator) -> Batch:
        kills, shape = self.options.drawn_kills(values, rng), shape_quantities(self.z, values, values["r"])
        draws = self._prepared(values, kills, shape.get("z"))
        guide = self.guide.path(self._features(values)) if self.guide else self._first_guess(draws.r.size)
        guide -= draws.log_k
        steering = self._steering(draws, guide)
        for _ in range(self.care.sweeps if self.guide else _FIRST_SWEEPS):
            guide += np.clip(steering.mode(draws.start) - guide, -1, 1)
            steering = self._steering(draws, guide)
        path, expected, log_weight = self._simulate(draws, steering, rng)
        errors = np.subtract(path[self.observations.times], draws.targets, out=draws.targets)
        errors *= errors
        if "extra_cv" in values:
            log_weight -= 0.5 * (errors / draws.variances + np.log(draws.variances)).sum(axis=0)
        else:
            halves = (0.5 / self.observations.log_variances).astype(np.float32)
            log_weight -= np.einsum("s,sn->n", halves, errors)
        size = np.exp(path[-1])
        quantities = {
            **named(values),
            **shape,
            "n": size * values["k"],
            "relative_size": size,
            "collapsed": (expected.min(axis=0) < math.log(FLOOR) + 1e-4).astype(np.float32),
        }
        return Batch(log_weight, quantities, path, kills)

    def _log_k(self, values: Draws) -> Array:
        """Measured from the prior's lower bound, so that the unit of abundance does not matter."""
        return np.log(values["k"] / self.k.low).astype(np.float32)

    def _features(self, values: Draws) -> Array:
        linear = scores(self.priors, values).astype(np.float32)
        k, r = linear[:2]
        return np.vstack([linear, k * k, k * r, r * r]) if self.care.curved else linear

    def _prepared(self, values: Draws, kills: Array | None, z: Array | None) -> _Draws:
        seen, log_k = self.observations, self._log_k(values)
        scales = [np.zeros_like(log_k), *(np.log(values[f"scale_{index}"]) for index in seen.indices)]
        offsets = np.array(scales, dtype=np.float32) + log_k
        taken = ((seen.kills[:, None] if kills is None else kills) / self.k.low).astype(
            np.float32, copy=False
        )
        return _Draws(
            r=values["r"].astype(np.float32),
            sigma2=values["sigma2"].astype(np.float32),
            log_k=log_k,
            start=np.log(values.get("initial_depletion", np.ones_like(log_k))).astype(np.float32),
            kills=taken * np.exp(-log_k),
            targets=np.log(seen.estimates / self.k.low).astype(np.float32)[:, None] - offsets[seen.series],
            variances=seen.variances(values).astype(np.float32),
            z=self.z if z is None else z.astype(np.float32),
        )

    def _first_guess(self, count: int) -> Array:
        """A line through the surveys, raised where it could not bear the kills to come."""
        seen = self.observations
        n = np.interp(np.arange(seen.years), seen.times[seen.series == 0], seen.absolute(0))
        for year in reversed(range(seen.kills.size)):
            n[year] = max(n[year], n[year + 1] / (1 + self.r.high / 2) + seen.kills[year])
        return np.log(n / self.k.low).astype(np.float32)[:, None].repeat(count, axis=1)

    def _steering(self, draws: _Draws, guide: Array) -> Steering:
        """The arrays are reused, since filling a new one takes twice as long."""
        size, before = np.exp(guide), guide[:-1]
        lost = draws.r * size[:-1] if is_one(draws.z) else _crowding(draws.z * before, draws.r)
        lost *= size[:-1]
        after = size[:-1] * (1 + draws.r)
        after -= lost
        if not is_one(draws.z):
            lost *= draws.z
        slope = np.subtract(after, lost, out=lost)
        after -= draws.kills
        # The logarithm is continued as a straight line where the kill would leave too little, since the
        # floor has no slope to show the way back.
        size *= 0.5
        pivot = np.maximum(after, size[1:], out=size[1:])
        slope /= pivot
        after /= pivot
        after += np.log(pivot, out=pivot)
        after -= np.add(np.multiply(slope, before, out=pivot), 1, out=pivot)
        times = self.observations.times
        return steer(slope, after, draws.sigma2, times, draws.targets, draws.variances, self.care.slack)

    def _simulate(
        self, draws: _Draws, steering: Steering, rng: np.random.Generator
    ) -> tuple[Array, Array, Array]:
        """The paths, their expectations from each year before, and the weights that undo the steering."""
        sigma, keep = np.sqrt(draws.sigma2), steering.keep.copy()
        deviates = yearly_deviates(rng, *keep.shape)
        spread = np.sqrt(keep)
        spread *= sigma
        path = spread * deviates
        path += steering.shift
        unsteered, shares = self._unsteered(sigma.size, rng)
        for part in unsteered:
            path[part], keep[part] = deviates[part] * sigma[part[1]], 1
        expected = self._run(draws, keep, path)
        for part in unsteered:
            steered = steering.keep[part] * expected[part] + steering.shift[part]
            deviates[part] = (path[part] - steered) / spread[part]
        gains = np.square(np.subtract(path, expected, out=spread), out=spread)
        gains /= draws.sigma2
        gains -= np.square(deviates, out=deviates)
        return (
            path,
            expected,
            -log_mixture(gains, steering.keep, [0, *self._delays], [1 - sum(shares), *shares]),
        )

    def _unsteered(self, count: int, rng: np.random.Generator) -> tuple[list[_Cells], list[float]]:
        """For each group of delayed paths: its years and draws, and its share of the draws."""
        stride, groups = self.care.stride, range(len(self._delays))
        if isinstance(rng, SobolSet):
            # Points at an even stride share some digits, and a fixed start would bias every set alike.
            stride += 1
            starts, shares = rng.permutation(stride).tolist(), [1 / stride for _ in groups]
        else:
            starts, shares = list(groups), [len(range(at, count, stride)) / count for at in groups]
        return [np.s_[:end, at::stride] for at, end in zip(starts, self._delays, strict=False)], shares

    @property
    def _delays(self) -> list[int]:
        """The years at which steering begins for each group of delayed paths. The last is never."""
        last, count = int(self.observations.times[-1]), self.care.delays
        return sorted(
            {last * (at + 1) // (count + 1) for at in range(count)} - {0} | {self.observations.years}
        )

    def _run(self, draws: _Draws, keep: Array, path: Array) -> Array:
        """Add `keep` times each year's expectation to `path`, which holds the rest of that year's value."""
        expected = np.empty_like(path)
        expected[0] = draws.start
        path[0] += keep[0] * draws.start
        growth, floor, z = 1 + draws.r, np.full_like(draws.r, FLOOR), np.full_like(draws.r, draws.z)
        size, after, plain = np.empty_like(growth), np.empty_like(growth), is_one(draws.z)
        for now, kill, kept, ahead, then in zip(
            path, draws.kills, keep[1:], expected[1:], path[1:], strict=False
        ):
            np.exp(now, size)
            if plain:
                np.multiply(draws.r, size, after)
            else:
                _crowding(np.multiply(z, now, after), draws.r)
            np.subtract(growth, after, after)
            after *= size
            after -= kill
            np.log(np.maximum(after, floor, out=after), ahead)
            then += np.multiply(kept, ahead, after)
        return expected
