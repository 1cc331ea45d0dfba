"""A fitted model, as the shared code sees it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from assess.language.messages import with_remedy
from assess.language.text import phrase
from assess.methods.common.fitted.history import History
from assess.methods.engine.method import Context, SkipError
from assess.methods.engine.parameters import Parameter
from assess.science.population.arrays import Array, Draws
from assess.science.population.posterior import Posterior
from assess.science.population.priors import Marginal, Shaped, Uniform
from assess.science.population.sampler import Model, NoFitError, sample

_NO_FIT = with_remedy(
    phrase(
        "Needs surveys and kills that some stock within the priors could have given; every stock tried died "
        "out or missed the surveys."
    ),
    phrase("Check the kills and their units, then widen the priors."),
)

Projector = Callable[[Draws, Array, np.random.Generator], Iterator[Array]]


@dataclass(frozen=True)
class Fit:
    """`priors` are those of the parameters that are reported.

    `project` takes draws and constant kills, and yields relative size by kill and draw, year after year.
    `dolphin_defaults` names the parameters whose defaults, chosen for dolphins, are in use.
    `process_errors` gives those of each year after the first, from the kept draws and their paths.
    `shaped` holds the priors that were given a mean and a standard deviation.
    """

    history: History
    model: Model
    posterior: Posterior
    priors: Mapping[str, Marginal]
    project: Projector
    dolphin_defaults: Sequence[str] = ()
    process_errors: Callable[[Draws, Array], Array] | None = None
    shaped: Mapping[str, Uniform] = field(default_factory=dict)

    @cached_property
    def log_n(self) -> Array:
        """ln N by year and kept draw."""
        return self.posterior.paths + np.log(self.posterior.sample["k"])

    @property
    def extra_cv(self) -> Array | float:
        """By kept draw, if it is estimated."""
        return self.posterior.sample.get("extra_cv", self.history.extra_cv)

    @property
    def years(self) -> range:
        return range(self.history.first_year, self.history.first_year + self.history.observations.years)


def posterior_of(model: Model, context: Context) -> Posterior:
    try:
        return sample(
            model, context.rng, context["draws"], context["threshold"], context["sampling"] == "sobol"
        )
    except NoFitError:
        raise SkipError("no_fit", _NO_FIT) from None


def left_at_default(context: Context, *parameters: Parameter) -> list[str]:
    """A prior that is given a mean is no longer the default, whatever its range."""
    plain = (own for own in parameters if context.parameters.get(f"{own.name}_mean") is None)
    return [own.name for own in plain if np.array_equal(context[own.name], own.default)]


def if_shaped(**priors: Uniform) -> dict[str, Uniform]:
    return {name: prior for name, prior in priors.items() if isinstance(prior, Shaped)}
