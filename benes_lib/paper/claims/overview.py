"""The abstract, Table 1 and the Discussion."""

from dataclasses import replace

import numpy as np

from benes_lib.paper.claims.measures import (
    READINGS,
    SEED,
    TEACHING_BETA,
    ending,
    hazard_growth,
    listed,
    model_2,
    model_3,
    near,
    rising,
    time_to_reach,
)
from benes_lib.paper.claims.records import Finding, claim
from benes_lib.paper.parameters import FIGURE_S1, FIGURE_S1_START, I0
from benes_lib.utility.preferences import EVANGELIZERS, SNOBS


@claim(
    "Abstract, first result",
    3,
    "An element that raises fitness and passes horizontally spreads superexponentially.",
    condition="Inheritance must be perfect for that to last. With p < 1 the susceptible share "
    "ends by falling exponentially, at the rate 1 + s.",
)
def fitness_is_superexponential() -> Finding:
    """Measure the rate at which the susceptible share falls, at t = 15 and t = 20."""
    rates = {}
    for p in (1, 0.75):
        run = replace(FIGURE_S1, p=p).solve([15, 20], **FIGURE_S1_START)
        rates[p] = (run.growth_I - run.growth_S) * -np.expm1(run.log_Z)
    speeds_up = {p: late > 2 * early for p, (early, late) in rates.items()}
    return Finding(
        f"With p = 1 it grows {rates[1][1] / rates[1][0]:.0f}-fold; "
        f"with p = 0.75 it is {listed(rates[0.75], 2)}.",
        all(speeds_up.values()),
        speeds_up[1] and near(rates[0.75], 1 + FIGURE_S1.s, 1e-2),
    )


@claim(
    "Abstract, second result",
    7,
    "An infection that adds links reaches fixation superexponentially.",
    condition="The new links must all go to susceptibles (α = 0), and either Δ > 1 or the "
    "links must keep coming.",
)
def connectivity_is_superexponential() -> Finding:
    """Measure the late growth rate of the hazard for (Δ, α) = (2, 0), (0.5, 0) and (2, 0.1)."""
    growth = [hazard_growth(delta=d, alpha=a) for d, a in ((2, 0), (0.5, 0), (2, 0.1))]
    return Finding(f"{listed(growth, 2)}.", min(growth) > 0, growth[0] > 0 > max(growth[1:]))


@claim(
    "Abstract, third result",
    11,
    "A wish for global spread speeds the epidemic up.",
)
def evangelism_accelerates() -> Finding:
    """Compare the steps to reach 80% for evangelizers and without rewiring, at the stated β."""
    t = np.linspace(0, 30_000, 3001)
    steps = [
        [
            time_to_reach(0.8, t, model_3(wants).solve(t, I0=I0, equations=equations).I)
            for wants in (EVANGELIZERS, None)
        ]
        for equations in READINGS
    ]
    printed, consistent = (listed(np.round(pair, -1), 0) for pair in steps)
    return Finding(
        f"Printed equations: {printed}. Consistent equations: {consistent}.",
        all(map(rising, steps)),
    )


@claim(
    "Abstract, third result",
    11,
    "A preference for neighbours of one's own kind halts the epidemic, by cutting the "
    "infected off from the susceptible.",
    condition="Transmission must be slow enough for the rewiring to keep up.",
)
def assortativity_halts() -> Finding:
    """Find the snobs' final reach under the consistent equations, at β = 0.0001 and 0.01."""
    slow, fast = (ending(SNOBS, "consistent", beta) for beta in (TEACHING_BETA, 0.01))
    halted = [run.I[0] < 0.99 and run.SI[0] < 1e-6 for run in (slow, fast)]
    return Finding(f"{listed([slow.I[0], fast.I[0]])}.", all(halted), halted[0])


@claim(
    "Table 1, transmission",
    14,
    "The bene passes vertically and horizontally in Model 1, and only horizontally in "
    "Models 2 and 3.",
)
def routes_of_transmission() -> Finding:
    """Set β = 0, and see by what factor I grows in one unit of time in each model."""
    factors = [
        replace(FIGURE_S1, beta=0).solve([1], S0=1, I0=I0).I[0] / I0,
        model_2(beta=0).solve([1], I0=I0).I[0] / I0,
        model_3(EVANGELIZERS, 0).solve([1], I0=I0).I[0] / I0,
    ]
    return Finding(f"{listed(factors, 2)}.", factors[0] > 1.01 and near(factors[1:], 1))


@claim(
    "Table 1, rewiring",
    14,
    "Model 2 adds links by a fixed rule. Model 3 both adds and severs them, by a strategy.",
)
def kinds_of_rewiring() -> Finding:
    """Find the factor by which the number of links grows over an epidemic in each model."""
    runs = (model_2().solve([0, 20], I0=SEED), model_3(SNOBS).solve([0, 2e4], I0=I0))
    added, swapped = (np.divide(*(run.SS + run.SI + run.II)[::-1]) for run in runs)
    rewirings = runs[1].rewirings_per_edge[-1]
    return Finding(
        f"{listed([added, swapped], 2)}, the second after {rewirings:.2f} rewirings per link.",
        added > 1.01 and near(swapped, 1) and rewirings > 0,
    )


@claim("Discussion", 14, "Each of the three models has a regime of superexponential fixation.")
def all_three_models() -> Finding:
    """Compare the hazard when S has fallen to 10^-6 with that when S was 0.01, for p = 1, for
    Δ = 2 with α = 0, and for evangelizers. An exponential decay would give 1."""
    first = replace(FIGURE_S1, p=1).solve(np.linspace(9, 12, 3001), **FIGURE_S1_START)
    second = model_2().solve(np.linspace(0, 6, 3001), I0=SEED)
    third = model_3(EVANGELIZERS).solve(np.linspace(1500, 2000, 5001), I0=I0)
    left = third.S > 0
    ratios = []
    for t, log_S in (
        (first.t, first.log_Z),
        (second.t, second.log_S),
        (third.t[left], np.log(third.S[left])),
    ):
        early, late = np.interp(-np.log([1e-2, 1e-6]), -log_S, np.gradient(log_S, t))
        ratios.append(late / early)
    return Finding(f"Factors of {listed(ratios, 0)}.", min(ratios) > 1.5)


@claim(
    "Discussion",
    3,
    "Horizontal transfer greatly shortens the time to take over a population, even with "
    "imperfect inheritance.",
)
def transfer_shortens_takeover() -> Finding:
    """Find the time to 99% at Figure S1's parameters, and for a mutation (β = 0, p = 1)."""
    t = np.linspace(0, 1000, 20_001)
    times = [
        time_to_reach(np.log(100), t, -model.solve(t, **FIGURE_S1_START).log_Z)
        for model in (FIGURE_S1, replace(FIGURE_S1, beta=0, p=1))
    ]
    return Finding(f"{listed(times, 0)} generations.", 10 * times[0] < times[1])


@claim(
    "Discussion",
    6,
    "Added links let a bene break out at a lower transmission rate, and fix much sooner.",
)
def links_help() -> Finding:
    """Compare Δ = 0 with Δ = 2 at k_0 = 5: the threshold, and the time to 99% when r = 0."""
    t = np.linspace(0, 30, 3001)
    thresholds = [model_2(k0=5, r=1, delta=delta).threshold() for delta in (0, 2)]
    times = [time_to_reach(0.99, t, model_2(k0=5, delta=d).solve(t, I0=SEED).I) for d in (0, 2)]
    return Finding(
        f"Thresholds of {listed(thresholds)}; times of {listed(times, 1)}.",
        thresholds[1] < thresholds[0] and 2 * times[1] < times[0],
    )


@claim(
    "Discussion",
    8,
    "If new links go only to susceptibles, the bene reaches everyone in finite time.",
    condition="The links must also be made continuously.",
)
def perfect_aim_is_finite_time() -> Finding:
    """Solve to t = 20 with α = 0 and Δ = 2, for continuous and for instantaneous links."""
    log_S = [
        model_2(links=links).solve([20], I0=SEED).log_S[0]
        for links in ("continuous", "instantaneous")
    ]
    gone = np.isneginf(log_S)
    return Finding(f"ln S is {listed(log_S, 0)}.", gone.all(), gone[0])
