"""The static explorer on a page of its own."""

import numpy as np
import pytest
from playwright.sync_api import expect

from benes_lib.display import Axis, Band, Dots, Explorer, Frame, Line, Panel, Slider


def frame(a, b, word):
    if a == 3:
        raise ValueError("a must be <b>small</b></script>")
    x = np.array([0.0, 10.0])
    curves = {"line": (x, 10.0**a), "dot": (b, 1.0), "band": (x, 1, 10.0**b)}
    return Frame(curves, {"sum": a + b, "<i>word</i>": word})


EXPLORER = Explorer(
    frame,
    controls=[
        Slider("a", "a", [0, 1, 2, 3], start=1),
        Slider("b", "b", [2, 4, 5]),
        Slider("word", "word", ["plain", "<img src=x>"]),
    ],
    panels=[
        Panel(
            x=Axis("x", 0, 10),
            y=Axis("y", 1, 1e4, log=True),
            marks=[Line("line", "line"), Dots("dot"), Band("band")],
        )
    ],
    alt='A "line"',
)


@pytest.fixture
def two(tab):
    tab.set_content(EXPLORER.to_html() + EXPLORER.to_html())
    expect(tab.locator("input:enabled")).to_have_count(6)
    yield tab.locator(".benes-explorer").all()
    assert tab.faults == []


def place(mark):
    """Where a mark starts, as fractions of the axes from their bottom left corner."""
    return mark.evaluate("""mark => {
        const box = mark.ownerSVGElement.viewBox.baseVal, at = mark.getBBox();
        return [at.x / box.width, 1 - at.y / box.height];
    }""")


def test_the_keyboard_moves_marks_to_the_right_place_on_a_log_axis(tab, two):
    line, dot, band = two[0].locator(".benes-mark").all()
    assert place(line) == pytest.approx([0, 0.25], abs=0.002)
    for key in ("Tab", "ArrowRight", "Tab", "ArrowRight"):
        tab.keyboard.press(key)
    assert place(line) == pytest.approx([0, 0.5], abs=0.002)
    assert place(dot) == pytest.approx([0.4, 0], abs=0.002)
    assert place(band) == pytest.approx([0, 1], abs=0.002)
    expect(two[0].locator(".benes-readout")).to_contain_text("sum: 6")


def test_two_explorers_share_no_state_and_no_id(tab, two):
    before = two[1].inner_html()
    two[0].locator("input").first.fill("0")
    expect(two[0].locator(".benes-readout")).to_contain_text("sum: 2")
    assert two[1].inner_html() == before
    ids = tab.locator("[id]").evaluate_all("all => all.map(e => e.id)")
    assert len(ids) == len(set(ids))


def test_an_error_replaces_the_curves_and_then_goes_away(two):
    slider, alert = two[0].locator("input").first, two[0].get_by_role("alert")
    line = two[0].locator(".benes-mark").first
    slider.fill("3")
    expect(alert).to_have_text("ValueError: a must be <b>small</b></script>")
    assert line.get_attribute("d") == ""
    slider.fill("2")
    expect(alert).to_have_text("")
    assert line.get_attribute("d")


def test_labels_and_values_stay_text(two):
    two[0].locator("input").last.fill("1")
    expect(two[0].locator(".benes-readout")).to_contain_text("<i>word</i>: <img src=x>")
    assert two[0].locator("img, i").count() == 0
