from io import BytesIO

import numpy as np
import pytest
from matplotlib.figure import Figure

import benes_lib as bl
from benes_lib.display.hazard import plot_hazard


def test_points_bars_and_fits_are_the_computed_ones():
    data = bl.load_study("tetracycline")
    fits, hazard = bl.compare_laws(data, window=(3, None)), data.hazard()
    axes = plot_hazard(fits, laws=["exponential"]).axes[0]
    points, curve = axes.lines
    np.testing.assert_allclose(points.get_xydata(), np.c_[hazard.t, hazard.rate])
    np.testing.assert_allclose(
        [bar[0, 1] for bar in axes.collections[0].get_segments()], hazard.low
    )
    np.testing.assert_allclose(curve.get_ydata(), fits["exponential"].parameters["rate"].value)
    assert curve.get_xdata()[0] == 3.5 and len(axes.patches) == 1


def test_fractions_have_no_bars_and_an_infinite_rate_is_marked():
    figure = Figure()
    axes = figure.subplots()
    data = bl.AdoptionData(t=[0, 1, 2, 3], fraction=[0, 0.5, 1, 1], time_unit=r"$\nonsense$")
    assert plot_hazard(data, ax=axes) is figure
    assert not axes.collections
    assert axes.lines[1].get_xydata().tolist() == [[1.5, 1]]  # at the top of the axes
    figure.savefig(BytesIO(), format="png")  # the unit stays text, and is not read as maths


@pytest.mark.parametrize(
    ("source", "laws", "message"),
    [
        ([1, 2], None, "source must be"),
        (bl.load_study("tetracycline"), ["bass"], "compare_laws"),
        (bl.AdoptionData(t=[1], fraction=[0.5]), None, "two observations"),
    ],
)
def test_bad_input_is_refused(source, laws, message):
    with pytest.raises(ValueError, match=message):
        plot_hazard(source, laws=laws)
