"""How long a live slider takes to solve, redraw and encode its pictures."""

import time
from statistics import median

import numpy as np

import benes_lib as bl
from benes_lib.display import Axis, Band, Explorer, Frame, Line, Panel, Slider
from benes_lib.display.explorer import drawing, live


def equations(beta):
    t = np.linspace(0, 16, 200)
    return Frame({"I": (t, bl.Connectivity(beta=beta, k0=3, delta=2).solve(t, I0=0.02).I)})


def agents(beta):
    t = np.linspace(0, 16, 200)
    model = bl.Connectivity(beta=beta, k0=3, delta=2, N=1000)
    runs = model.simulate(t, I0=0.02, runs=100, seed=1)
    return Frame({"I": (t, runs.mean("I")), "band": (t, *runs.band("I", 10, 90))})


def redraw_time(function):
    panel = Panel(x=Axis("t", 0, 16), y=Axis("I", 0, 1), marks=[Band("band"), Line("I", "I")])
    controls = [Slider("beta", "β", np.linspace(0.2, 1, 21))]
    e = Explorer(function, controls=controls, panels=[panel, panel], alt="")
    box = live.widget(controls, drawing.plots_for(e.panels), e._scene, e._first_scene(), "")
    times = []
    for index in range(1, 21):
        start = time.perf_counter()
        box.children[0].index = index
        times.append(time.perf_counter() - start)
        assert box.children[1].value == "", "the model raised"
    return median(times)


if __name__ == "__main__":
    print("| A live slider, two panels | Measured | Target |\n|---|---|---|")
    for name, function in {"Model 2's equations": equations, "100 runs, N=1000": agents}.items():
        print(f"| {name} | {1000 * redraw_time(function):.0f} ms | 150 ms |")
