"""Harvesting fish in a random world. The names below are the public interface."""

from fishlib.assessment.recruitment import fit_recruitment, score_recruitment
from fishlib.checks import InputError
from fishlib.parts.continuous import ContinuousSchaefer
from fishlib.parts.curves import Gompertz, Logistic, Power
from fishlib.parts.matlab5 import matlab5_rand
from fishlib.parts.noise import Discrete, Lognormal, Replay, Uniform
from fishlib.parts.policies import (
    ConstantEffort,
    ConstantEscapement,
    Effort,
    LinearTAC,
    Quota,
    Situation,
)
from fishlib.parts.recruitment import DelayedRecruitment
from fishlib.simulation.grid import axis
from fishlib.simulation.measures import Measure, mean_catch, risk_ever, yearly_catch
from fishlib.simulation.runs import simulate, sweep
from fishlib.simulation.storage import load, save
from fishlib.theory.optimum import bioeconomic_optimum
from fishlib.theory.stability import characteristic_roots

__version__ = "0.1.0"

__all__ = [
    "ConstantEffort",
    "ConstantEscapement",
    "ContinuousSchaefer",
    "DelayedRecruitment",
    "Discrete",
    "Effort",
    "Gompertz",
    "InputError",
    "LinearTAC",
    "Logistic",
    "Lognormal",
    "Measure",
    "Power",
    "Quota",
    "Replay",
    "Situation",
    "Uniform",
    "axis",
    "bioeconomic_optimum",
    "characteristic_roots",
    "fit_recruitment",
    "load",
    "matlab5_rand",
    "mean_catch",
    "risk_ever",
    "save",
    "score_recruitment",
    "simulate",
    "sweep",
    "yearly_catch",
]
