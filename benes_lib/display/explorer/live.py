"""An explorer as ipywidgets, for a notebook with a running kernel."""

from collections.abc import Sequence
from html import escape

import ipywidgets as widgets

from benes_lib.display.explorer.drawing import Plot, png
from benes_lib.display.explorer.parts import Slider
from benes_lib.display.explorer.scene import Scene, SceneAt


def widget(
    controls: Sequence[Slider], plots: Sequence[Plot], scene_at: SceneAt, first: Scene, alt: str
) -> widgets.VBox:
    """Sliders that redraw Image widgets. (``interact`` and ``Output`` can stall a notebook run.)"""
    longest = max(len(control.label) for control in controls)
    sliders = [
        widgets.SelectionSlider(
            options=control._texts,
            index=control._first,
            description=control.label,
            style={"description_width": f"{0.6 * longest + 1:.0f}em"},
            layout={"width": "min(98%, 48em)"},
        )
        for control in controls
    ]
    images = [widgets.Image(layout={"width": f"{plot.width}px"}) for plot in plots]
    readout = widgets.HTML()
    # An Image has no alt text, and JupyterLab cannot show one that has a tooltip.
    described = widgets.HTML(f'<div role="img" aria-label="{escape(alt)}"></div>')

    def show(scene: Scene) -> None:
        for image, plot, points in zip(images, plots, scene.points, strict=True):
            image.value = png(plot.picture(points), quickly=True)
        readout.value = _readout(scene)

    for slider in sliders:
        slider.observe(lambda _: show(scene_at([s.index for s in sliders])), names="index")
    show(first)
    wrapping = {"flex_flow": "row wrap", "align_items": "flex-start"}
    row = widgets.HBox([*images, described], layout=wrapping)
    return widgets.VBox([*sliders, readout, row])


def _readout(scene: Scene) -> str:
    if scene.error:
        return f'<b role="alert" style="color:var(--jp-error-color1)">{escape(scene.error)}</b>'
    return " &emsp; ".join(f"{escape(k)}: <b>{escape(v)}</b>" for k, v in scene.readout)
