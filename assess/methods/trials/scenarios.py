"""The trials: Wade's, and those that matter for slow-growing dolphins."""

from dataclasses import dataclass, replace

from assess.methods.engine.method import Context
from assess.methods.trials.basis import Basis
from assess.science.trials.loop import World


@dataclass(frozen=True)
class Scenario:
    """The biases are factors: on the true kill, on every estimate, and on the Rmax that PBR assumes.

    `wades` marks his bias trials.
    """

    world: World
    kill_bias: float = 1
    survey_bias: float = 1
    rmax_bias: float = 1
    wades: bool = False

    def limit_bias(self, rule: str) -> float:
        return self.survey_bias * (self.rmax_bias if rule == "pbr" else 1)


def scenarios(basis: Basis, context: Context) -> dict[str, Scenario]:
    base = basis.world
    # Wade takes a true CV of 0.8 for a stated 0.2, and 1.6 for 0.8. This joins those points and the origin.
    noisier = min(4 * base.true_cv, 0.8 + (base.true_cv - 0.2) * 4 / 3)
    chosen = {"base": Scenario(base)}
    if context["scenarios"] != "base":
        biases = {
            "kill-x2": Scenario(base, kill_bias=2),
            "abundance-x2": Scenario(base, survey_bias=2),
            "rmax-x2": Scenario(base, rmax_bias=2),
            "growth-half": Scenario(replace(base, r=base.r / 2)),
            "survey-cv": Scenario(replace(base, true_cv=noisier)),
            "kill-cv": Scenario(replace(base, kill_cv=1.2)),
            "interval-x2": Scenario(replace(base, interval=2 * base.interval)),
            "mnpl-0.45": Scenario(replace(base, z=0.53)),
            "mnpl-0.70": Scenario(replace(base, z=5.04), kill_bias=2),
        }
        chosen |= {name: replace(scenario, wades=True) for name, scenario in biases.items()}
    if context["scenarios"] == "all":
        chosen |= {
            "growth-0.02": Scenario(replace(base, r=0.02)),
            "growth-0.01": Scenario(replace(base, r=0.01)),
            "unseen-kill": Scenario(replace(base, unseen=context["unseen_kill"])),
            "die-off": Scenario(replace(base, die_off=context["die_off"])),
        }
        if basis.stocks:
            chosen["posterior"] = Scenario(replace(base, stocks=basis.stocks))
    return chosen
