"""One setting of an explorer, evaluated and checked: the same for all three ways of showing it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from benes_lib.core.results import Array
from benes_lib.display.explorer.parts import Axis, Band, Frame, Mark, Panel, as_text

NOTHING = np.empty((0, 2))


@dataclass(frozen=True)
class Scene:
    """The points of every mark, panel by panel, and the readout; or else an error's message."""

    points: list[list[Array]]
    readout: list[tuple[str, str]] = field(default_factory=list)
    error: str = ""


#: Gives the scene for one position of each slider.
SceneAt = Callable[[Sequence[int]], Scene]


def evaluate(
    function: Callable[..., Frame], settings: Mapping[str, Any], panels: Sequence[Panel]
) -> Scene:
    """Run the reader's function. Whatever it raises becomes a message over empty panels."""
    try:
        frame = function(**settings)
        if not isinstance(frame, Frame):
            raise TypeError(f"the function must return a Frame; got {type(frame).__name__}")
        keys = {mark.key for panel in panels for mark in panel.marks}
        if unknown := set(frame.curves) - keys:
            raise ValueError(f"no mark draws {sorted(unknown)}; the keys are {sorted(keys)}")
        return Scene(
            [[_points(frame.curves.get(m.key), m, panel) for m in panel.marks] for panel in panels],
            [(str(label), as_text(value)) for label, value in frame.readout.items()],
        )
    except Exception as error:
        blank = [[NOTHING] * len(panel.marks) for panel in panels]
        return Scene(blank, error=f"{type(error).__name__}: {error}")


def _points(curve: Sequence[ArrayLike] | None, mark: Mark, panel: Panel) -> Array:
    if curve is None:
        return NOTHING
    shape = ("x", "low", "high") if isinstance(mark, Band) else ("x", "y")
    if len(curve) != len(shape):
        raise ValueError(f"curve {mark.key!r} must be ({', '.join(shape)}); got {len(curve)} parts")
    x, *ys = np.broadcast_arrays(*(np.array(part, dtype=float, ndmin=1) for part in curve))
    if x.ndim != 1:
        raise ValueError(f"curve {mark.key!r} must hold flat arrays; got shape {x.shape}")
    y = ys[0]
    if isinstance(mark, Band):
        known = ~np.isnan(x + ys[0] + ys[1])
        x, y = np.r_[x[known], x[known][::-1]], np.r_[ys[0][known], ys[1][known][::-1]]
    return np.column_stack([_within_reach(x, panel.x), _within_reach(y, panel.y)])


def _within_reach(values: Array, axis: Axis) -> Array:
    """Bring far-off values nearer, so that a curve to infinity leaves the plot and is not lost."""
    if axis.log:
        return np.clip(values, max(axis.low * 1e-100, 5e-324), min(axis.high * 1e100, 1e308))
    reach = 1e3 * (axis.high - axis.low)
    return np.clip(values, axis.low - reach, axis.high + reach)
