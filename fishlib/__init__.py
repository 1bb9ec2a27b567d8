"""Harvesting fish in a random world. The names below are the public interface."""

from fishlib.assessment.bootstrap import bootstrap
from fishlib.assessment.data import StockData
from fishlib.assessment.diagnostics import retrospective, runs_test
from fishlib.assessment.fitting import fit_production
from fishlib.assessment.forecast import amplification, forecast_tac
from fishlib.assessment.reading.stock_file import read_stock
from fishlib.assessment.recruitment import fit_recruitment, score_recruitment
from fishlib.assessment.starts import process_error_regression
from fishlib.checks import InputError
from fishlib.parts.continuous import ContinuousSchaefer
from fishlib.parts.curves import BevertonHolt, Gompertz, Logistic, PellaTomlinson, Power, Ricker
from fishlib.parts.decisions import Effort, Quota, Situation
from fishlib.parts.matlab5 import matlab5_rand
from fishlib.parts.noise import Discrete, Lognormal, Replay, ScaledBeta, TwoPoint, Uniform
from fishlib.parts.policies import (
    ConstantCatch,
    ConstantEffort,
    ConstantEscapement,
    HockeyStick,
    LinearTAC,
    matched_policies,
)
from fishlib.parts.production import CentralDifference, InertialIndex, SurplusProduction
from fishlib.parts.recruitment import DelayedRecruitment, StockRecruitment
from fishlib.parts.wrappers import ByEffort, ChangeLimit, Filtered
from fishlib.simulation.grid import axis
from fishlib.simulation.measures import (
    Measure,
    catch_variation,
    closed_years,
    collapse,
    mean_catch,
    present_value,
    risk_ever,
    risk_mean,
    risk_worst_year,
    yearly_catch,
)
from fishlib.simulation.runs import simulate, sweep
from fishlib.simulation.storage import load, save
from fishlib.theory.chain import stationary_distribution
from fishlib.theory.control import optimal_policy
from fishlib.theory.optimum import bioeconomic_optimum
from fishlib.theory.stability import (
    characteristic_roots,
    critical_biomass,
    error_growth,
    error_multipliers,
)

__version__ = "0.1.0"

__all__ = [
    "BevertonHolt",
    "ByEffort",
    "CentralDifference",
    "ChangeLimit",
    "ConstantCatch",
    "ConstantEffort",
    "ConstantEscapement",
    "ContinuousSchaefer",
    "DelayedRecruitment",
    "Discrete",
    "Effort",
    "Filtered",
    "Gompertz",
    "HockeyStick",
    "InertialIndex",
    "InputError",
    "LinearTAC",
    "Logistic",
    "Lognormal",
    "Measure",
    "PellaTomlinson",
    "Power",
    "Quota",
    "Replay",
    "Ricker",
    "ScaledBeta",
    "Situation",
    "StockData",
    "StockRecruitment",
    "SurplusProduction",
    "TwoPoint",
    "Uniform",
    "amplification",
    "axis",
    "bioeconomic_optimum",
    "bootstrap",
    "catch_variation",
    "characteristic_roots",
    "closed_years",
    "collapse",
    "critical_biomass",
    "error_growth",
    "error_multipliers",
    "fit_production",
    "fit_recruitment",
    "forecast_tac",
    "load",
    "matched_policies",
    "matlab5_rand",
    "mean_catch",
    "optimal_policy",
    "present_value",
    "process_error_regression",
    "read_stock",
    "retrospective",
    "risk_ever",
    "risk_mean",
    "risk_worst_year",
    "runs_test",
    "save",
    "score_recruitment",
    "simulate",
    "stationary_distribution",
    "sweep",
    "yearly_catch",
]
