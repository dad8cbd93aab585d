# %% [markdown]
"""
# A tiny assignment

It has one cell of each kind, and imports nothing heavy.
"""

# %%
from math import isclose

# %% [markdown]
"""
**1a.** Count the links of a network with `N` nodes of mean degree `k`.
"""


# %% answer="1a"
def links(N, k):
    """Return the number of links."""
    # BEGIN SOLUTION
    secret_ends = N * k
    return secret_ends / 2
    # END SOLUTION


# %% test="1a" points=2 about="Links"
assert isclose(links(10, 3), 15), "Each link has two ends."
# BEGIN HIDDEN TESTS
# Feedback: Try a network
# of your own.
assert isclose(links(7919, 4), 15838), "secret message"
# END HIDDEN TESTS

# %% [markdown]
"""
**1b.** How many ends has a link?
"""

# %% answer="1b"
ends = ...
# BEGIN SOLUTION
ends = len(["secret", "end"])
# END SOLUTION

# %% test="1b" points=3 about="Ends"
assert isinstance(ends, int)
# BEGIN HIDDEN TESTS
assert ends * 7919 == 15838
# END HIDDEN TESTS

# %% [markdown] written="2" points=4 about="Why"
"""
BEGIN SOLUTION
The secret model answer.
END SOLUTION
"""
