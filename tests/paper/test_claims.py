"""Every verdict is pinned, and every kind of check is shown to fail on a broken model."""

from dataclasses import FrozenInstanceError, replace
from functools import cache

import pytest

import benes_lib as bl
from benes_lib.connectivity import closed_forms as connectivity_forms
from benes_lib.fitness import equations as fitness_equations
from benes_lib.paper import check_claims, format_claims
from benes_lib.paper.claims import PARTS, load_checks
from benes_lib.paper.claims.records import Finding, claim

CORRECTIONS = {
    "eq_2",
    "eq_3",
    "fixed_point",
    "figure_s3_threshold",
    "who_is_targeted",
    "targeting_term",
    "double_exponential",
    "disassortative_gain",
    "units",
    "evangelizers_equations",
    "alpha_near_fixation",
}
CONDITIONS = {
    "fitness_is_superexponential",
    "connectivity_is_superexponential",
    "assortativity_halts",
    "perfect_aim_is_finite_time",
    "dilute_regime",
    "time_falls",
    "weak_selection_gains_more",
    "share_kept",
    "nothing_below_threshold",
    "table_2_double_exponential",
    "always_finite_time",
    "opposite_gains",
    "cutoff",
    "snobs_cutoff",
    "evangelizers_outbreak",
    "snobs_equations",
    "snobs_split",
    "snobs_jump",
    "agents_agree",
}
CHECKS = {check.compute.__name__: check for part in PARTS for check in load_checks(part)}


@cache
def checked():
    return {claim.name: claim for claim in check_claims()}


@pytest.mark.parametrize("name", CHECKS)
def test_verdict(name):
    result = checked()[name]
    if name in CORRECTIONS:
        assert result.verdict == "needs a correction"
    elif name in CONDITIONS:
        assert result.verdict == "holds on a condition"
    else:
        assert result.verdict == "holds"
    assert bool(result.remark) == (result.verdict != "holds")
    assert all([result.where, result.statement, result.check, result.value])
    assert "nan" not in result.value
    assert 1 <= result.chapter <= 14


def test_none_is_lost_or_shadowed():
    assert len(checked()) == sum(len(load_checks(part)) for part in PARTS) == 89
    assert checked().keys() >= CORRECTIONS | CONDITIONS


@pytest.mark.parametrize(
    ("as_stated", "as_amended", "amendment", "verdict"),
    [
        (True, True, {"correction": "x"}, "holds"),
        (False, True, {"correction": "x"}, "needs a correction"),
        (False, True, {"condition": "x"}, "holds on a condition"),
        (False, False, {"condition": "x"}, "not confirmed"),
        (False, True, {}, "not confirmed"),
    ],
)
def test_the_computation_decides_the_verdict(as_stated, as_amended, amendment, verdict):
    check = claim("Eq. 0", 1, "A claim.", **amendment)(lambda: Finding("1", as_stated, as_amended))
    assert check.run("overview").verdict == verdict


def misread(owner, method, **distortions):
    """Return a mutation that makes a method see other parameters than the model's."""
    original = getattr(owner, method)

    def mutant(self, *args, **kwargs):
        changes = {name: distort(getattr(self, name)) for name, distort in distortions.items()}
        return original(replace(self, **changes), *args, **kwargs)

    return owner, method, mutant


def more(value):
    return 1.1 * value


def less(value):
    return 0.9 * value


MUTATIONS = [
    (misread(bl.Fitness, "derivatives", p=less), "eq_1"),
    (
        misread(bl.Fitness, "solve", s=lambda s: s + 0.1),
        "logistic_share susceptible_steady_state dilute_regime final_regime "
        "underflow fitness_is_superexponential",
    ),
    (
        misread(bl.Fitness, "solve", beta=lambda _: 0),
        "eq_3 three_regimes transfer_shortens_takeover",
    ),
    (misread(bl.Moran, "fixation_probability", beta=more), "fixation_probability"),
    (misread(bl.Moran, "fixation_time", beta=lambda _: 0), "time_falls weak_selection_gains_more"),
    (
        (
            fitness_equations,
            "moran_rates",
            lambda m, rates=fitness_equations.moran_rates: rates(m)[::-1],
        ),
        "master_equation",
    ),
    (misread(bl.Connectivity, "derivatives", delta=more), "eq_4 continuous_equations"),
    (
        misread(bl.Connectivity, "solve", delta=less),
        "conservation threshold_formula figure_s3_trends constant_early_rate hazard_equation "
        "double_exponential marginal_case stalling two_phases table_2_double_exponential "
        "eigenvalues variable_early_rate exponential_fixation finite_time_fixation crossover "
        "initial_state exact_final_size agents_without_recovery",
    ),
    (
        misread(bl.Connectivity, "solve", alpha=lambda _: 0.5),
        "connectivity_is_superexponential perfect_aim_is_finite_time always_finite_time "
        "figure_1 all_three_models",
    ),
    (misread(bl.Connectivity, "solve", beta=more), "nothing_below_threshold imperfect_targeting"),
    (misread(bl.Connectivity, "solve", k0=lambda _: 3), "share_kept"),
    (misread(bl.Connectivity, "fixation_time", alpha=lambda _: 0.5), "any_delta_suffices"),
    (misread(bl.Connectivity, "steady_state", beta=more), "regular_closure agents_with_recovery"),
    (misread(bl.Connectivity, "simulate", delta=lambda _: 0), "infected_degrees too_few_links"),
    (
        (connectivity_forms, "threshold", lambda m: m.r / (m.k0 + m.delta)),
        "threshold_formula not_a_denser_network figure_s3_threshold",
    ),
    (misread(bl.Preferences, "P_I", c_I=more), "infected_prediction"),
    (misread(bl.Preferences, "P_S", c_S=more), "susceptible_prediction"),
    (misread(bl.Preferences, "infected_assortative", c_I=lambda _: 0), "eq_5 directions"),
    (misread(bl.Preferences, "susceptible_rule", b_I=lambda _: 0), "eq_6 snobs_cutoff"),
    (
        misread(bl.Utility, "derivatives", N=lambda N: N // 2),
        "evangelizers_equations cool_kids_equations snobs_equations",
    ),
    (
        misread(bl.Utility, "solve", preferences=lambda _: None),
        "evangelism_accelerates assortativity_halts kinds_of_rewiring evangelizers_outbreak "
        "alpha_near_fixation evangelizers_fixation cool_kids_shut_the_door snobs_split "
        "evangelizers_reach_everyone cool_kids_rise_gradually snobs_jump snobs_rewiring_peaks "
        "indifference teaching_beta",
    ),
    (misread(bl.Utility, "solve", E=lambda E: E // 2), "no_rewiring units"),
    (misread(bl.Utility, "simulate", beta=lambda beta: beta / 2), "agents_agree teaching_beta"),
]


@pytest.mark.parametrize(
    ("mutation", "name"),
    [
        pytest.param(mutation, name, id=name)
        for mutation, names in MUTATIONS
        for name in names.split()
    ],
)
def test_a_broken_model_changes_the_verdict(mutation, name, monkeypatch):
    sound = checked()[name].verdict
    monkeypatch.setattr(*mutation)
    assert CHECKS[name].run("").verdict != sound


def test_the_plain_report_shows_everything_and_fits_a_terminal():
    text = format_claims(checked().values())
    flat = " ".join(text.split())
    for result in checked().values():
        assert f"{result.where}: {result.verdict} (Chapter {result.chapter})" in text
        assert all(
            part in flat for part in (result.statement, result.remark, result.check, result.value)
        )
    assert text.endswith(f"Needs a correction: {len(CORRECTIONS)}.")
    assert max(map(len, text.splitlines())) <= 100


def test_records_are_frozen_and_parts_are_named():
    with pytest.raises(FrozenInstanceError):
        checked()["eq_2"].verdict = "holds"
    with pytest.raises(ValueError, match="part must be one of 'overview'"):
        check_claims(part="model 1")
