import math

import numpy as np
import pytest

from benes_lib.core import integrate as module
from benes_lib.core.integrate import integrate


def decay(y, _):
    return -y


@pytest.mark.parametrize("t", [[0], [0, 1, 2], [3], [1e-300, 1], [1e12]])
def test_reports_at_the_times_asked_for(t):
    y = integrate(decay, [1.0], np.array(t, dtype=float), rate=1)
    np.testing.assert_allclose(y, [np.exp(-np.array(t))], atol=1e-9)


def test_radau_takes_over_when_lsoda_gives_up(monkeypatch):
    monkeypatch.setattr(module, "MAX_STEPS", 2)
    assert integrate(decay, [1.0], np.array([2.0]), rate=1)[0, 0] == pytest.approx(math.exp(-2))


def test_a_blow_up_raises_rather_than_returning_nonsense(monkeypatch):
    monkeypatch.setattr(module, "MAX_STEPS", 500)
    monkeypatch.setattr(module, "MAX_FALLBACK_EVALUATIONS", 500)
    with pytest.raises(RuntimeError, match="failed before t=2"):
        integrate(lambda y, _: y**2, [1.0], np.array([2.0]), rate=1)


def test_nan_raises():
    with pytest.raises(RuntimeError, match="failed"):
        integrate(lambda y, _: [math.nan], [1.0], np.array([2.0]), rate=1)
