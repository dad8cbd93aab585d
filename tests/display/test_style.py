import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.colors import to_rgb

from benes_lib.display import COLORS
from benes_lib.display.style import new_figure, styled


def luminance(color):
    rgb = np.array(to_rgb(color))
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    return linear @ [0.2126, 0.7152, 0.0722]


@pytest.mark.parametrize("page", ["#ffffff", "#14181e"])
@pytest.mark.parametrize("name", COLORS)
def test_every_colour_has_the_wcag_contrast_for_graphics_in_both_themes(name, page):
    dark, light = sorted([luminance(COLORS[name]), luminance(page)])
    assert (light + 0.05) / (dark + 0.05) >= 3


def test_a_styled_figure_leaves_the_readers_settings_alone():
    with mpl.rc_context({"axes.spines.top": True}):
        figure, axes = styled(new_figure)()
        assert mpl.rcParams["axes.spines.top"]
    assert not axes.spines["top"].get_visible()
    assert figure._repr_png_()[0].startswith(b"\x89PNG")
