"""Sliders, declared once, that work in Jupyter, on a static page and, as a still, in print."""
