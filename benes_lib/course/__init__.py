"""Assignments that grade themselves: release them, grade them, and check answers inside them.

``release`` and ``grade`` are for instructors, and need the ``course`` extra. The checks run in a
student's notebook, and need nothing more than the library.
"""

from benes_lib.course.answers import check_choice, check_close, check_formula, check_formula_at
from benes_lib.course.commands import grade, release

__all__ = ["check_choice", "check_close", "check_formula", "check_formula_at", "grade", "release"]
