"""Readers for networks and adoption curves, and tests of the fixation laws on data."""
