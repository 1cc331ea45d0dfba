"""A survey's distances, exact or in bins, and where they are truncated."""

from collections.abc import Sequence

import numpy as np

from assess.language.messages import with_remedy
from assess.language.text import phrase
from assess.methods.engine.method import Context, Findings, SkipError
from assess.records.inputs import Sighting
from assess.science.bracketing import Array
from assess.science.detection import KEYS
from assess.science.transect import Design

FAR_BEYOND = 3  # times the farthest sighting
# A distance converted from miles may differ from the same one, typed in km, in its last digit.
_SAME = 1 + 1e-12

_UNTRUNCATED = phrase(
    "No truncation is set, so the strip runs to the farthest sighting, at {distance:.3g} km."
)
_FAR_BEYOND = with_remedy(
    phrase(
        "The truncation, {truncation:g} km, is far beyond the farthest sighting, at {distance:.3g} km, so "
        "the estimate cannot be trusted."
    ),
    phrase("transect.truncation is in km: was it given in metres?"),
)
_AT_AN_EDGE = phrase(
    "The truncation falls inside a bin of distances, so it is drawn in to {distance:.3g} km."
)
_TOO_FEW_BINS = with_remedy(
    phrase("Needs at least {fewest} bins of distance for each detection function; '{pool}' has {count}."),
    phrase("Try the half-normal key, or a longer truncation."),
)
_NO_NEAR_BIN = phrase(
    "The nearest bin of distances begins at {distance:.3g} km. If nothing nearer could be seen, abundance is "
    "underestimated."
)


def _ends(row: Sighting) -> tuple[float, float]:
    if row.distance_begin is None or row.distance_end is None:
        return row.distance, row.distance
    return row.distance_begin, row.distance_end


def is_within(row: Sighting, truncation: float) -> bool:
    return _ends(row)[1] <= truncation * _SAME


def distances_of(sightings: Sequence[Sighting]) -> Array:
    ends = np.array([_ends(row) for row in sightings])
    return ends if (ends[:, 0] < ends[:, 1]).any() else ends[:, 0]


def choose_truncation(fitted: Sequence[Sighting], context: Context, findings: Findings) -> float:
    ends = sorted(set(map(_ends, fitted)), reverse=True)
    farthest = max((end for _, end in ends), default=0.0)
    truncation: float | None = context["truncation"]
    if truncation is None:
        findings.derived["truncation"] = farthest
        findings.assume("no_truncation", _UNTRUNCATED, distance=farthest)
        return farthest
    if truncation > FAR_BEYOND * farthest > 0:
        findings.flag("truncation_far", _FAR_BEYOND, truncation=truncation, distance=farthest)
    for begin, end in ends:
        if begin * _SAME < truncation < end / _SAME:
            truncation = begin
    if truncation < context["truncation"]:
        findings.assume("truncation_at_edge", _AT_AN_EDGE, distance=truncation)
    return truncation


def _edges(fractions: Array) -> Array:
    bins = np.round(fractions[fractions[:, 0] < fractions[:, 1]], 9)
    return np.unique([0, *bins.ravel(), 1])


def shared_edges(fractions: Array) -> Array:
    """The ends of bins, from 0 to 1, that fall inside no other bin."""
    edges, (begins, ends) = _edges(fractions)[:, None], np.unique(np.round(fractions, 9), axis=0).T
    return edges[~((begins < edges) & (edges < ends)).any(axis=1), 0]


def check_bins(design: Design, pools: Sequence[str], context: Context, findings: Findings) -> None:
    """Counts in k bins can fix no more than k - 1 parameters."""
    if design.distance.ndim == 1:
        return
    fewest = KEYS[context["key"]].parameter_count + 1
    for at, pool in enumerate(pools):
        own = design.distance[design.pool == at] / design.truncation
        if (own[:, 0] < own[:, 1]).all() and (count := len(_edges(own)) - 1) < fewest:
            raise SkipError("too_few_bins", _TOO_FEW_BINS, fewest=fewest, pool=pool, count=count)
    begins, ends = design.distance[design.pool >= 0].T
    if (begins < ends).all() and begins.min() > 0:
        findings.flag("no_near_bin", _NO_NEAR_BIN, distance=begins.min())
