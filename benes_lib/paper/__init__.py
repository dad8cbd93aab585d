"""The figures of the paper, recomputed from its text, and its claims, checked."""
