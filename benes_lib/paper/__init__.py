"""The figures of the paper, recomputed from its text, and its claims, checked."""

from benes_lib.paper.claims import check_claims
from benes_lib.paper.claims.records import Claim
from benes_lib.paper.claims.report import format_claims
from benes_lib.paper.figures import FIGURES
from benes_lib.paper.figures.connectivity import figure_1, figure_s3
from benes_lib.paper.figures.fitness import figure_s1, figure_s2
from benes_lib.paper.figures.schematics import table_1
from benes_lib.paper.figures.utility import figure_2, figure_3, figure_s4

__all__ = [
    "FIGURES",
    "Claim",
    "check_claims",
    "figure_1",
    "figure_2",
    "figure_3",
    "figure_s1",
    "figure_s2",
    "figure_s3",
    "figure_s4",
    "format_claims",
    "table_1",
]
