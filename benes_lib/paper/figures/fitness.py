"""The figures of Model 1."""

import numpy as np
from matplotlib.figure import Figure

from benes_lib.display.style import COLORS, new_figure, styled
from benes_lib.fitness.moran import Moran
from benes_lib.paper.figures.labels import headline, scientific
from benes_lib.paper.parameters import FIGURE_S1, FIGURE_S1_START, FIGURE_S2_N


@styled
def figure_s1() -> Figure:
    """Draw Figure S1: the three regimes of a growing population with imperfect inheritance.

    The shaded transition is where I grows faster than in either of the other regimes.

    Examples
    --------
    >>> len(figure_s1().axes)
    2
    """
    model, start = FIGURE_S1, FIGURE_S1_START
    run = model.solve(np.linspace(0, 20, 1001), **start)
    figure, (sizes, slopes) = new_figure(2, 1, size=(5.6, 4.8), sharex=True)
    headline(
        figure,
        rf"Model 1: $\beta={model.beta}$, $s={model.s}$, $p={model.p}$, "
        rf"$S_0={start['S0']}$, $I_0={scientific(start['I0'])}$",
    )
    for axes, S, I in ((sizes, run.S, run.I), (slopes, run.growth_S, run.growth_I)):
        axes.plot(run.t, S, color=COLORS["S"], label="susceptible, $S$")
        axes.plot(run.t, I, "--", color=COLORS["I"], label="infected, $I$")
    sizes.axhline(model.steady_state(), ls=":", lw=1, color=COLORS["grey"], label="$S^*$")
    slopes.axhline(1 + model.s, ls=":", lw=1, color=COLORS["grey"], label="$1+s$")

    first, last = run.t[run.growth_I > 1.05 * (1 + model.s)][[0, -1]]
    for axes in (sizes, slopes):
        axes.axvspan(first, last, color=COLORS["grey"], alpha=0.15, lw=0)
    regimes = {"dilute": first / 2, "transition": (first + last) / 2, "final": (last + 20) / 2}
    for name, middle in regimes.items():
        sizes.text(middle, 0.9, name, ha="center", transform=sizes.get_xaxis_transform())

    sizes.set(yscale="log", ylabel="population size", ylim=(3e-5, 1e8))
    slopes.set(xlabel="time (generations)", ylabel="growth coefficient\n(per generation)")
    slopes.set(xlim=(0, 20), xticks=range(0, 21, 5))
    sizes.legend(loc="lower right", labelspacing=0.2)
    slopes.legend(loc="upper right", labelspacing=0.2)
    return figure


@styled
def figure_s2() -> Figure:
    """Draw Figure S2: fixation in the Moran process, against the transmission rate.

    The paper's "time to a stationary state" is shown both ways: as the mean time to either
    end, and as the mean time given fixation. Each is relative to its value at ``beta=0``.

    Examples
    --------
    >>> len(figure_s2().axes)
    2
    """
    betas = np.linspace(0, 1, 101)
    figure, (chance, times) = new_figure(1, 2, size=(7.2, 3.4))
    headline(figure, f"Moran process: $N={FIGURE_S2_N}$, one carrier at the start")
    for s, color in ((1, COLORS["green"]), (0.1, COLORS["purple"])):
        models = [Moran(N=FIGURE_S2_N, s=s, beta=beta) for beta in betas]
        look = {"color": color, "marker": "o" if s == 1 else "", "markevery": 20, "ms": 4}
        chance.plot(betas, [m.fixation_probability() for m in models], label=f"$s={s}$", **look)
        for name, style, mean in (
            ("to either end", "--", Moran.absorption_time),
            ("given fixation", "-", Moran.fixation_time),
        ):
            values = np.array([mean(model) for model in models])
            times.plot(betas, values / values[0], ls=style, label=f"$s={s}$, {name}", **look)
    chance.set(title="A  Chance of fixation", ylabel="fixation probability", ylim=(0, 0.75))
    times.set(title="B  Mean time", ylabel=r"time relative to $\beta=0$", ylim=(0, 1.45))
    times.set_yticks(np.arange(0, 1.1, 0.25))
    for axes in (chance, times):
        axes.set(xlabel=r"transmission rate $\beta$ (per generation)", xlim=(0, 1))
    chance.legend(loc="lower right")
    times.legend(loc="upper right", labelspacing=0.15, borderaxespad=0, handlelength=3.2)
    return figure
