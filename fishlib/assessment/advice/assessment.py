"""An assessment: one state-space fit, its checks, and the advice that they allow."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from fishlib import spelling
from fishlib.assessment.advice import checks, fallback, policies, projections, safeguards, words
from fishlib.assessment.advice.rules import MAX_RISE, PERCENTILE, Rule
from fishlib.assessment.advice.sensitivity import sensitivity
from fishlib.assessment.cautions import about_the_record, low_last_catch
from fishlib.assessment.classic.fit import Fit, fit_production
from fishlib.assessment.diagnostics import Retrospective, retrospective
from fishlib.assessment.models import Model
from fishlib.assessment.state_space.fit import StateSpaceFit, checked_request, fit_state_space
from fishlib.assessment.status import DEPLETED
from fishlib.checks import Array, InputError, brief, require_choice, require_whole
from fishlib.choices import ANY, ERRORS, STATE_SPACE
from fishlib.display import Shown, Summary, amount
from fishlib.parts.noise import Noise
from fishlib.reading.data import StockData
from fishlib.reading.stock_file import as_stock_data
from fishlib.simulation.start import Projectable, Start

MOST_YEARS = 50
MOST_CHARACTERS = 200  # in a name or a unit


@dataclass(frozen=True, eq=False, repr=False)
class Assessment(Shown, Projectable):
    """The result of `assess`: a fit, its checks, and the advice that they allow.

    Each part is worked out when it is first asked for, and then kept.

    Attributes
    ----------
    fit : StateSpaceFit
        The fit behind the advice.
    model : str
        The model of `fit_without_noise`.
    error : str
        The kind of error in that fit.
    years : int
        For how long the policies are tried.
    rule
        The `percentile`, `max_rise` and `interim_catch` of the advice.
    peels : int
        How many refits the retrospective has.
    earlier_catch : float or None
        The advice of an assessment that fishlib 0.1.0 saved, which it keeps.
    """

    fit: StateSpaceFit
    model: str  # this and `error` are for the fit without noise
    error: str
    years: int
    rule: Rule = dataclasses.field(default_factory=Rule)
    peels: int = 5
    earlier_catch: float | None = None

    @property
    def data(self) -> StockData:
        return self.fit.data

    @cached_property
    def fit_without_noise(self) -> Fit | None:
        """The fit of `fit_production`, as a second opinion; None if it cannot be made."""
        space = self.fit.state_space
        try:
            curve, start = _classic_choices(space.production, space.initial_biomass)
            return fit_production(self.data, self.model, curve, start, self.error)
        except InputError:
            return None

    @cached_property
    def retrospective(self) -> Retrospective:
        """The refits without the last year, the last two, and so on."""
        return (
            retrospective(self.fit, self.peels) if self.peels else Retrospective(self.fit, {}, {})
        )

    @cached_property
    def _deciding_checks(self) -> list[checks.Check]:
        if self.fit.problems:  # the rest would only be their symptoms
            return [checks.sampler(self.fit)]
        fit = self.fit
        of_the_catch = [checks.precision(fit), checks.residuals(fit)]
        of_the_catch.append(checks.retrospective(self.retrospective, fit))
        if not self._advice.catch:
            of_the_catch = [each.beside_a_closure() for each in of_the_catch]
        return [checks.sampler(fit), checks.largest_catch(fit), checks.contrast(fit), *of_the_catch]

    @property
    def problems(self) -> list[str]:
        """The findings of the checks that failed. If there are any, there is no advice."""
        return [each.finding for each in self._deciding_checks if each.result == checks.FAILED]

    @cached_property
    def checks(self) -> pd.DataFrame:
        """The `result` of each check, and its `finding`."""
        found = list(self._deciding_checks)
        if not self.problems:
            found.append(checks.change(self.rule.last_catch(self.fit), self._advice))
            found.append(checks.productivity(self.fit))
            found.append(checks.hindcast(self.retrospective))
            found.append(checks.second_opinion(self.fit, self.fit_without_noise))
            found.append(checks.choices(self.sensitivity))
        return pd.DataFrame(found).set_index("check")

    @property
    def warnings(self) -> list[str]:
        """The `problems` and cautions by weight, then the reader's guesses and the fit's doubts."""
        warned = self.checks.finding[self.checks.result == checks.WARNS]
        by_weight = [warned[name] for name in checks.BY_WEIGHT if name in warned]
        of_the_rule = [] if self.earlier_catch is None or self.problems else [words.EARLIER_RULE]
        if self.rule.percentile > 50:
            of_the_rule.append(words.RISKY_PERCENTILE)
        of_the_record = about_the_record(self.data, is_state_space=True)
        is_held = self.safeguard not in (None, safeguards.STILL_DEPLETED)
        if self.problems or (is_held and self.rule.years_ahead == 1):
            of_the_record += low_last_catch(self.data)
        found = [*self.problems, *of_the_rule, *of_the_record, *by_weight]
        found += [*self.data.warnings, *self.fit.doubts]
        return list(dict.fromkeys(found))

    @property
    def chances(self) -> pd.Series:
        """The probability of each state in the last year of the record."""
        stock, rate = self.fit.samples["B/Bmsy"], self.fit.samples["F/Fmsy"]
        states = {"below Bmsy": stock < 1, f"below {DEPLETED} Bmsy": stock < DEPLETED}
        return pd.DataFrame(states | {"above Fmsy": rate > 1}).mean()

    @cached_property
    def _advice(self) -> safeguards.Advice:
        if self.earlier_catch is not None:
            return safeguards.Advice(self.earlier_catch, self.earlier_catch, None)
        return safeguards.advise(self.fit, self.rule)

    @property
    def advice_year(self) -> int:
        """The year after the record, or after that of an `interim_catch`."""
        return int(self.data.year[-1]) + self.rule.years_ahead

    @property
    def rule_catch(self) -> float | None:
        """The catch that ICES's rule allows in `advice_year`; None if there are `problems`."""
        return None if self.problems else self._advice.rule_catch

    @property
    def advised_catch(self) -> float | None:
        """`rule_catch`, or less if a safeguard says so; None if there are `problems`."""
        return None if self.problems else self._advice.catch

    @property
    def fallback_catch(self) -> float | None:
        """A stopgap from the indices and recent catches, with no fit; None if there is advice."""
        return (
            fallback.fallback_catch(self.data, self.rule.interim_catch) if self.problems else None
        )

    @property
    def safeguard(self) -> str | None:
        """The one that bound, if any: "max_rise", "falling stock", "reopening" or "depleted"."""
        return None if self.problems else self._advice.safeguard

    def _require_advice(self) -> None:
        if self.problems:
            raise InputError(f"this assessment gives no advice: {self.problems[0]}")

    @cached_property
    def _tried(self) -> tuple[pd.Series, Array]:
        self._require_advice()
        catches = projections.catches_to_try(self.fit, self.rule, self._advice)
        return catches, projections.status_under(catches, self.fit, self.rule)

    @cached_property
    def options(self) -> pd.DataFrame:
        """Catches from zero up, each with its risks after 1, 5 and 10 years of it."""
        return projections.risks(*self._tried)

    @cached_property
    def outlook(self) -> pd.DataFrame:
        """The same catches, each with the median F/Fmsy that it means and B/Bmsy that it leaves."""
        return projections.outlook(*self._tried, self.fit)

    @cached_property
    def projections(self) -> xr.Dataset:
        """The runs of each policy, with biomass over each run's own Bmsy."""
        self._require_advice()
        return projections.policy_runs(self.fit, self.rule, self.years)

    @cached_property
    def policies(self) -> xr.Dataset:
        """Each policy's `definition` and measures. Risk is of 0.3 Bmsy, and collapse of 0.1."""
        found = projections.performance(self.projections, low=DEPLETED, collapsed=0.1)
        labels = {"long_name": "the policy in words", "units": "1"}
        return found.assign_coords(definition=("policy", [*policies.DEFINITIONS.values()], labels))

    @cached_property
    def sensitivity(self) -> pd.DataFrame:
        """The advice under other curves, another start, other priors and other noise."""
        self._require_advice()
        return sensitivity(self.fit, self.rule)

    @property
    def answer(self) -> dict[str, str]:
        """Status, advice and risk, in words."""
        if self.problems:
            return {"No advice": words.NO_ADVICE, "Fallback": words.stopgap(self.data, self.rule)}
        advice = words.advice(self.fit, self.rule, self._advice, self.options)
        if self.earlier_catch is not None:
            advice = (
                f"The earlier rule advised {amount(self.earlier_catch)} {self.data.unit_label}."
            )
        return {
            "Status": words.status(self.data, self.chances),
            "Advice": advice,
            "Risk": words.risk(self.data, self.options),
        }

    @property
    def title(self) -> str:
        return f"{self.data.name or 'Your stock'}, {self.data.year[0]}–{self.data.year[-1]}"

    def start_of_projection(self, replicates: int | None) -> Start:
        return self.fit.start_of_projection(replicates)

    def survey_of_projection(self) -> Noise:
        return self.fit.survey_of_projection()

    def _summary(self) -> Summary:
        paragraphs = [f"{heading}: {text}" for heading, text in self.answer.items()]
        paragraphs += [f"Failed check: {text}" for text in self.problems]
        if self.fit.conditions and not self.problems:
            paragraphs.append(f"Note: {self.fit.conditions}.")
        others = [text for text in self.warnings if text not in self.problems]
        return Summary(self.title, pd.DataFrame(), paragraphs, others)


def assess(
    data: StockData | pd.DataFrame | str | Path,
    production: str = ANY,
    initial_biomass: str = ANY,
    priors: Mapping[str, Any] | None = None,
    rho: float | str = "free",
    draws: int = 4000,
    seed: int = 1,
    *,
    max_rise: float | None = MAX_RISE,
    percentile: float = PERCENTILE,
    interim_catch: float | None = None,
    timing: Mapping[str, float] | None = None,
    peels: int = 5,
    name: str = "",
    unit: str = "",
    years: int = 20,
    model: str = "standard",
    error: str = "multiplicative",
) -> Assessment:
    """Fit the state-space model, check it, and advise a catch if the checks allow.

    Parameters
    ----------
    data, production, initial_biomass, priors, rho, draws, seed, timing
        As in `fit_state_space`, but the curve and the start are left open by default. The meaning
        of r depends on the curve, so a prior for r with no curve named is for Schaefer's.
    max_rise : float or None
        The most that the catch may rise in a year, as a share of the last. None lifts this limit.
    percentile : float
        The percentile of the catch that ICES's rule takes. A lower one is more cautious.
    interim_catch : float, optional
        The catch expected in the year after the record. The advice is then for the year after that.
    peels : int
        How many refits the retrospective has. With 0 it is skipped.
    name, unit : str
        The name of the stock and the unit of its catch, in place of any that the data have.
    years : int
        For how long the policies are tried, from 2 to 50.
    model, error : str
        As in `fit_production`, whose fit stands beside this one as a check.

    Returns
    -------
    Assessment
        It displays as its answer in words. It holds the `fit`, the `rule_catch`, the
        `advised_catch`, catch `options`, `policies`, `sensitivity` and `checks`. If it has
        `problems`, both catches are None, and it has a `fallback_catch`. docs/own-stock.md gives
        the rule and the checks.

    Examples
    --------
    >>> found = fl.assess(fl.example("hake"), draws=1000)
    >>> found.problems, found.advised_catch <= 1.2 * 212 < found.rule_catch
    ([], True)
    """
    data = as_stock_data(data).with_timing(timing)
    fitting: dict[str, Any] = {"production": production, "initial_biomass": initial_biomass}
    fitting |= {"priors": priors, "rho": rho, "draws": draws, "seed": seed}
    advising: dict[str, Any] = {
        "max_rise": max_rise,
        "percentile": percentile,
        "interim_catch": interim_catch,
    }
    require_valid(data, name, unit, years, model, error, **fitting, **advising)
    require_whole("peels", peels, 0, 50)
    data = dataclasses.replace(data, name=name.strip() or data.name, unit=unit.strip() or data.unit)
    fitting["production"] = _curve(production, priors)
    fit = fit_state_space(data, **fitting)
    rule = Rule(percentile, max_rise, interim_catch)
    return Assessment(fit, _without_noise(model), error, int(years), rule, int(peels))


def require_valid(
    data: StockData,
    name: str,
    unit: str,
    years: int,
    model: str,
    error: str,
    *,
    max_rise: Any = MAX_RISE,
    percentile: Any = PERCENTILE,
    interim_catch: Any = None,
    timing: Mapping[str, float] | None = None,
    **fitting: Any,
) -> None:
    """Refuse what `assess` would, without fitting anything."""
    for what, text in {"name": name, "unit": unit}.items():
        if not isinstance(text, str) or len(text) > MOST_CHARACTERS:
            raise InputError(
                f"{spelling.argument(what)} must be text of at most {MOST_CHARACTERS} characters,"
                f" got {brief(text)}"
            )
    require_whole("years", years, 2, MOST_YEARS)
    require_choice(spelling.argument("error"), error, ERRORS)
    if (Rule(percentile, max_rise, interim_catch).interim_catch or 0) > 10 * data.catch.max():
        raise InputError(
            f"{spelling.argument('interim_catch')} is over ten times the largest recorded catch;"
            " give it in the unit of the record"
        )
    checked_request(data.with_timing(timing), **fitting)
    classic = _classic_choices(fitting["production"], fitting["initial_biomass"])
    Model(data, _without_noise(model), *classic)


def _curve(production: str, priors: Mapping[str, Any] | None) -> str:
    """An r with no shape beside it is the r of the textbooks and of FishBase: Schaefer's."""
    given = priors or {}
    return "schaefer" if production == ANY and "r" in given and "1+p" not in given else production


def _classic_choices(production: str, initial_biomass: str) -> tuple[str, str]:
    """A fit without priors can seldom leave the curve or the start open."""
    return (
        "schaefer" if production == ANY else production,
        "K" if initial_biomass == ANY else initial_biomass,
    )


def _without_noise(model: str) -> str:
    return "standard" if model == STATE_SPACE else model
