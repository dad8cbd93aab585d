"""Shows the source of a library function in a chapter."""

import inspect
from collections.abc import Callable
from typing import Any


def show_source(function: Callable[..., Any]) -> None:
    """Display a function's own code, highlighted, in a notebook."""
    from IPython.display import Markdown, display

    display(Markdown(f"```python\n{inspect.getsource(function)}```"))
