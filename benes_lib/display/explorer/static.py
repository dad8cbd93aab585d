"""An explorer as HTML that needs no kernel.

Matplotlib draws each panel's axes once, as SVG. The path of every mark at every setting is
computed in advance and packed into the page, where a short script swaps the paths.
"""

import gzip
import json
import re
from base64 import b64encode
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from io import StringIO
from itertools import product
from uuid import uuid4

import numpy as np
from matplotlib.path import Path

from benes_lib.core.results import Array
from benes_lib.display.explorer.drawing import BAND_OPACITY, DASHES, DPI, Plot
from benes_lib.display.explorer.parts import Band, Dots, Line, Mark, Slider
from benes_lib.display.explorer.scene import Scene, SceneAt
from benes_lib.display.style import GRID, INK, styled

MOST_BYTES = 400_000
STEPS = 5  # path coordinates are whole numbers of 1/STEPS of a point


def page(
    controls: Sequence[Slider], plots: Sequence[Plot], scene_at: SceneAt, first: Scene, alt: str
) -> str:
    """The whole explorer as one self-contained HTML element."""
    name = f"x{uuid4().hex[:8]}"
    sliders = "".join(_slider(c, f"{name}-{i}") for i, c in enumerate(controls))
    panels = "".join(
        _panel(plot, points, f"{name}{i}")
        for i, (plot, points) in enumerate(zip(plots, first.points, strict=True))
    )
    readout = "".join(f"<span>{escape(k)}: <b>{escape(v)}</b></span>" for k, v in first.readout)
    assets = files("benes_lib.display.explorer")
    html = (
        f'<div class="benes-explorer tex2jax_ignore mathjax_ignore" role="group" '
        f'aria-label="Explorer" data-frames="{_packed(controls, plots, scene_at)}">'
        f"<style>{(assets / 'static.css').read_text('utf-8')}</style>"
        f'<div class="benes-sliders">{sliders}</div>'
        f'<div class="benes-readout" aria-live="polite">{readout}</div>'
        f'<div class="benes-error" role="alert">{escape(first.error)}</div>'
        f'<div class="benes-panels" role="img" aria-label="{escape(alt)}">{panels}</div>'
        f"<script>{(assets / 'static.js').read_text('utf-8')}</script></div>"
    )
    if (size := len(html.encode())) > MOST_BYTES:
        raise ValueError(
            f"this explorer would take {size // 1000} kB of the page, and the most is "
            f"{MOST_BYTES // 1000} kB; give its sliders fewer values or its curves fewer points"
        )
    return html


def _packed(controls: Sequence[Slider], plots: Sequence[Plot], scene_at: SceneAt) -> str:
    """Every setting's frame, with the last slider changing fastest, as gzipped JSON in base64."""
    paths: dict[str, int] = {}
    frames = []
    for position in product(*(range(len(control.values)) for control in controls)):
        scene = scene_at(position)
        drawn = [
            paths.setdefault(_path(plot, mark, xy), len(paths))
            for plot, points in zip(plots, scene.points, strict=True)
            for mark, xy in zip(plot.panel.marks, points, strict=True)
        ]
        frames.append({"paths": drawn, "readout": scene.readout, "error": scene.error})
    data = {"values": [c._texts for c in controls], "paths": list(paths), "frames": frames}
    return b64encode(gzip.compress(json.dumps(data).encode(), mtime=0)).decode()


def _slider(control: Slider, name: str) -> str:
    text = escape(control._texts[control._first])
    return (
        f'<label for="{name}">{escape(control.label)}: <b>{text}</b></label>'
        f'<input id="{name}" type="range" min="0" max="{len(control.values) - 1}" step="1" '
        f'value="{control._first}" aria-valuetext="{text}" autocomplete="off" disabled>'
    )


@styled
def _panel(plot: Plot, points: Sequence[Array], name: str) -> str:
    """The axes in the colour of the page's text, with one path for each mark."""
    buffer = StringIO()
    for artist in plot.artists:
        artist.set_visible(False)
    plot.figure.savefig(buffer, format="svg", transparent=True)
    for artist in plot.artists:
        artist.set_visible(True)
    svg = buffer.getvalue()
    body = svg[svg.index('<g id="figure_1"') : svg.rindex("</svg>")]
    body = re.sub(r"<!--.*?-->", "", body, flags=re.DOTALL)
    body = re.sub(r'(id="|href="#|url\(#)', rf"\1{name}", re.sub(r"\s+", " ", body))
    body = body.replace(INK, "currentColor").replace(GRID, "currentColor; stroke-opacity: 0.16")

    width, height = plot.figure.get_size_inches() * 72
    left, bottom, across, up = np.array(plot.axes.bbox.bounds) * 72 / DPI
    marks = "".join(
        f'<path class="benes-mark" {_paint(mark)} d="{_path(plot, mark, xy)}"/>'
        for mark, xy in zip(plot.panel.marks, points, strict=True)
    )
    return (
        f'<svg viewBox="0 0 {width:.1f} {height:.1f}" aria-hidden="true" '
        f'style="flex-basis:{plot.width * 0.8:.0f}px;max-width:{plot.width * 1.2:.0f}px">{body}'
        f'<svg x="{left:.2f}" y="{height - bottom - up:.2f}" width="{across:.2f}" '
        f'height="{up:.2f}" viewBox="0 0 {across * STEPS:.1f} {up * STEPS:.1f}">{marks}</svg></svg>'
    )


def _paint(mark: Mark) -> str:
    if isinstance(mark, Line):
        width = mark.width * STEPS
        dashes = " ".join(f"{width * dash:g}" for dash in DASHES[mark.style]) or "none"
        stroke = f'stroke-width="{width:g}" stroke-dasharray="{dashes}" stroke-linejoin="round"'
    elif isinstance(mark, Dots):
        stroke = f'stroke-width="{mark.size * STEPS:g}" stroke-linecap="round"'
    else:
        return f'fill="{mark.color}" fill-opacity="{BAND_OPACITY}"'
    return f'fill="none" stroke="{mark.color}" {stroke}'


def _path(plot: Plot, mark: Mark, xy: Array) -> str:
    """SVG path data for one mark, less the points that nobody could see."""
    if not len(xy):
        return ""
    box = plot.axes.bbox
    scale = STEPS * 72 / DPI
    placed = (plot.axes.transData.transform(xy) - (box.x0, box.y1)) * (scale, -scale)
    size = np.array([box.width, box.height]) * scale
    margin = 10 * STEPS
    if isinstance(mark, Dots):
        seen = ((placed > -margin) & (placed < size + margin)).all(axis=1)
        return "".join(f"M{x} {y}h0" for x, y in np.rint(placed[seen]).astype(int).tolist())
    path = Path(placed)
    path.simplify_threshold = 0.6
    # Clipping would open a band's outline.
    clip = (
        None if isinstance(mark, Band) else (-margin, -margin, size[0] + margin, size[1] + margin)
    )
    path = path.cleaned(remove_nans=True, clip=clip, simplify=True)
    codes = np.asarray(path.codes)
    vertices = np.rint(np.asarray(path.vertices)[codes != Path.STOP]).astype(int)
    steps = np.diff(vertices, axis=0, prepend=[[0, 0]]).tolist()
    return "".join(
        f"{'m' if code == Path.MOVETO else 'l'}{dx} {dy}"
        for code, (dx, dy) in zip(codes.tolist(), steps, strict=False)
    )
