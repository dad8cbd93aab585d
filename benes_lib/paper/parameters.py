"""The parameters that the paper states, shared by its figures and its claims."""

from benes_lib.connectivity.model import Connectivity
from benes_lib.fitness.model import Fitness
from benes_lib.utility.preferences import COOL_KIDS, EVANGELIZERS, SNOBS

FIGURE_S1 = Fitness(beta=0.05, s=0.01, p=0.75)
FIGURE_S1_START = {"S0": 0.01, "I0": 1e-4}

FIGURE_S2_N = 100

# The text gives no delta or I0 for Figure 1, so those are ours.
FIGURE_1 = Connectivity(beta=0.5, k0=3, delta=2)
FIGURE_1_I0 = 1e-4
FIGURE_S3 = Connectivity(beta=0.5, r=1, k0=3, delta=2)

CASES = {"Evangelizers": EVANGELIZERS, "Cool kids": COOL_KIDS, "Snobs": SNOBS}
N, E, I0, BETA = 1000, 4000, 0.05, 5e-4
