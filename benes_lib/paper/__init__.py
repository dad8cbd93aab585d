"""The figures of the paper, recomputed from its text, and its claims, checked."""

from benes_lib.paper.figures import FIGURES
from benes_lib.paper.figures.connectivity import figure_1, figure_s3
from benes_lib.paper.figures.fitness import figure_s1, figure_s2
from benes_lib.paper.figures.schematics import table_1
from benes_lib.paper.figures.utility import figure_2, figure_3, figure_s4

__all__ = [
    "FIGURES",
    "figure_1",
    "figure_2",
    "figure_3",
    "figure_s1",
    "figure_s2",
    "figure_s3",
    "figure_s4",
    "table_1",
]
