"""The paper's seven figures and its three schematics, recomputed from the text."""

from collections.abc import Callable

from matplotlib.figure import Figure

from benes_lib.paper.figures.connectivity import figure_1, figure_s3
from benes_lib.paper.figures.fitness import figure_s1, figure_s2
from benes_lib.paper.figures.utility import figure_2, figure_3, figure_s4

#: The function that draws each figure, by its number in the paper.
FIGURES: dict[str, Callable[..., Figure]] = {
    "1": figure_1,
    "2": figure_2,
    "3": figure_3,
    "S1": figure_s1,
    "S2": figure_s2,
    "S3": figure_s3,
    "S4": figure_s4,
}
