"""The logistic model in JAGS and in NumPyro. Each returns its chain of ln K, r, ln sigma2, ln N and P0.

Both draw kills that have CVs. JAGS also takes an extra CV, a prior on MNPL and a normal prior on r.
"""

import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from assess.science.population.arrays import Array, Indices
from assess.science.population.logistic import FLOOR, Logistic
from assess.science.population.priors import Shaped

_JAGS_MODEL = """model {
  log_k ~ dunif(log(k_low), log(k_high))
  precision ~ dgamma(shape, rate)
  log_sigma2 <- -log(precision)
  %s
  x[1] ~ dnorm(log_k + log(p0), precision)
  for (t in 2:years) {
    n[t] <- exp(x[t - 1])
    after[t] <- n[t] + r * n[t] * (1 - exp(z * (x[t - 1] - log_k))) - kills[t - 1]
    x[t] ~ dnorm(log(max(after[t], lowest * exp(log_k))), precision)
  }
  for (s in 1:length(y)) { y[s] ~ dnorm(x[times[s]], 1 / (variances[s] + log(1 + extra_cv^2))) }
  log_n <- x[years]
  margin <- exp(log_n - log_k) - pow(1 + z, -1 / z)
}"""
_JAGS_KILLS = """for (d in 1:max(shared)) { deviate[d] ~ dnorm(0, 1) }
  for (t in 1:(years - 1)) { kills[t] <- max(estimate[t] + se[t] * deviate[shared[t]], 0) }"""


def _kill_errors(model: Logistic) -> tuple[Array, Indices]:
    """By year, the standard error and the number of its deviate, for one source with CVs."""
    se, shared = np.zeros_like(model.observations.kills), np.zeros(model.observations.kills.size, dtype=int)
    for part in model.options.kills.parts if model.options.kills else ():
        se[part.position], shared[part.position] = part.se, part.deviate
    return se, shared


def _jags_priors(model: Logistic) -> tuple[list[str], dict[str, Any]]:
    """The lines that depend on the model's options, and their data."""
    r, depletion, options = model.r, model.initial_depletion, model.options
    lines = [
        f"r ~ dnorm({r.mean}, {r.sd**-2}) T({r.low}, {r.high})"
        if isinstance(r, Shaped)
        else f"r ~ dunif({r.low}, {r.high})",
        f"p0 ~ dunif({depletion.low}, {depletion.high})" if depletion else "p0 <- 1",
    ]
    data: dict[str, Any] = {}
    if extra := options.extra_cv:
        lines.append(f"extra_cv ~ dunif({extra.low}, {extra.high})")
    else:
        data["extra_cv"] = 0
    if mnpl := options.mnpl:
        lines += [f"mnpl ~ dunif({mnpl.low}, {mnpl.high})", "z <- interp.lin(mnpl, levels, shapes)"]
        shapes = np.geomspace(0.1, 40, 300)
        data |= {"shapes": shapes, "levels": (1 + shapes) ** (-1 / shapes)}
    else:
        data["z"] = model.z
    if options.kills:
        se, shared = _kill_errors(model)
        return [*lines, _JAGS_KILLS], data | {
            "estimate": model.observations.kills,
            "se": se,
            "shared": shared + 1,
        }
    return lines, data | {"kills": model.observations.kills}


def _start(model: Logistic) -> dict[str, Any]:
    """Both peers start near the posterior, which can only help them."""
    seen = model.observations
    n = np.interp(np.arange(seen.years), seen.times, seen.estimates)
    for year in reversed(range(seen.times[0])):
        n[year] = n[year + 1] / 1.01 + seen.kills[year]
    start = {"x": np.log(n), "log_k": np.log(n.max()), "r": 0.03, "precision": 300.0}
    return start | ({"p0": n[0] / n.max()} if model.initial_depletion else {})


def _r_dump(values: dict[str, Any]) -> str:
    listed = {name: ", ".join(map(repr, np.atleast_1d(value).tolist())) for name, value in values.items()}
    return "".join(f'"{name}" <- c({numbers})\n' for name, numbers in listed.items())


def jags(model: Logistic, warm_up: int, iterations: int, thin: int) -> dict[str, Array]:
    seen, depletion = model.observations, model.initial_depletion
    lines, data = _jags_priors(model)
    data |= {
        "k_low": model.k.low,
        "k_high": model.k.high,
        "shape": model.sigma2.shape,
        "rate": model.sigma2.rate,
        "lowest": FLOOR,
        "years": seen.years,
        "y": np.log(seen.estimates),
        "times": seen.times + 1,
        "variances": seen.log_variances,
    }
    names = [
        "log_k",
        "r",
        "log_sigma2",
        "log_n",
        "margin",
        *(["p0"] if depletion else []),
        *model.options.reported,
    ]
    script = [
        'model in "model.bug"\ndata in "data.R"\ncompile\nparameters in "start.R"\ninitialize',
        f"update {warm_up}",
        *(f"monitor {name}, thin({thin})" for name in names),
        f"update {iterations}\ncoda *\nexit\n",
    ]
    files = {
        "model.bug": _JAGS_MODEL % "\n  ".join(lines),
        "data.R": _r_dump(data),
        "start.R": _r_dump(_start(model)) + '".RNG.name" <- "base::Mersenne-Twister"\n".RNG.seed" <- 1\n',
        "script": "\n".join(script),
    }
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, text in files.items():
            (folder / file).write_text(text)
        subprocess.run(["jags", "script"], cwd=folder, check=True, capture_output=True)
        chain = np.loadtxt(folder / "CODAchain1.txt")[:, 1]
        index = (line.split() for line in (folder / "CODAindex.txt").read_text().splitlines())
        return {name: chain[int(first) - 1 : int(last)] for name, first, last in index}


def numpyro_nuts(model: Logistic, warm_up: int) -> Iterator[dict[str, Array]]:
    """Pieces of one endless chain, of which the first is the warm-up. All share one compilation.

    The states are parameters, so that no step loops over years, and the mass matrix is dense.
    """
    import jax
    import jax.numpy as jnp
    import numpyro  # type: ignore[import-untyped]
    from numpyro import distributions as dist
    from numpyro.infer import NUTS, init_to_value  # type: ignore[import-untyped]

    seen, depletion = model.observations, model.initial_depletion

    se, shared = _kill_errors(model)

    def density() -> None:
        log_k = numpyro.sample("log_k", dist.Uniform(np.log(model.k.low), np.log(model.k.high)))
        r = numpyro.sample("r", dist.Uniform(model.r.low, model.r.high))
        precision = numpyro.sample("precision", dist.Gamma(model.sigma2.shape, model.sigma2.rate))
        p0 = numpyro.sample("p0", dist.Uniform(depletion.low, depletion.high)) if depletion else 1.0
        x = numpyro.sample("x", dist.ImproperUniform(dist.constraints.real, (), (seen.years,)))
        kills = jnp.asarray(seen.kills)
        if model.options.kills:
            deviates = numpyro.sample("deviates", dist.Normal().expand([int(shared.max()) + 1]))
            kills = jnp.maximum(kills + se * deviates[shared], 0)
        size = jnp.exp(x[:-1] - log_k)
        after = jnp.maximum(size + r * size * (1 - size**model.z) - kills * jnp.exp(-log_k), FLOOR)
        expected = log_k + jnp.log(jnp.append(p0, after))
        numpyro.factor("process", dist.Normal(expected, precision**-0.5).log_prob(x).sum())
        surveys = dist.Normal(x[seen.times], np.sqrt(seen.log_variances))
        numpyro.sample("y", surveys, obs=np.log(seen.estimates))

    kernel = NUTS(density, dense_mass=True, init_strategy=init_to_value(values=_start(model)))
    state = kernel.init(jax.random.PRNGKey(1), warm_up, None, (), {})

    def step(before: Any, _: None) -> tuple[Any, dict[str, Any]]:
        after = kernel.sample(before, (), {})
        return after, after.z

    @jax.jit
    def advance(before: Any) -> tuple[Any, dict[str, Any]]:
        after, points = jax.lax.scan(step, before, length=warm_up)
        return after, jax.vmap(kernel.postprocess_fn((), {}))(points)

    while True:
        state, drawn = advance(state)
        chain = {name: np.array(values, dtype=float) for name, values in drawn.items() if name != "deviates"}
        yield {"log_n": chain.pop("x")[:, -1].copy(), "log_sigma2": -np.log(chain.pop("precision")), **chain}
