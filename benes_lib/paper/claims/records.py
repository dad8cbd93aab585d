"""A claim, its check, and the rule that turns a computation into a verdict."""

from collections.abc import Callable
from dataclasses import dataclass

HOLDS = "holds"
ON_A_CONDITION = "holds on a condition"
NEEDS_A_CORRECTION = "needs a correction"
NOT_CONFIRMED = "not confirmed"


@dataclass(frozen=True, kw_only=True)
class Claim:
    """One statement, and what checking it showed. All text is plain; ``k_0`` is a subscript.

    Attributes
    ----------
    name : str
        A short identifier, unique among the claims.
    part : str
        The part that it belongs to; see ``check_claims``.
    where : str
        Its place in the paper (arXiv 1604.02096).
    statement : str
        What it says, in our words.
    chapter : int
        The chapter of the book that derives it.
    check : str
        What was computed.
    value : str
        The result, rounded.
    verdict : str
        ``"holds"`` if the computation bears it out as stated. Otherwise
        ``"holds on a condition"`` or ``"needs a correction"`` if it bears out the ``remark``,
        and ``"not confirmed"`` if it bears out neither.
    remark : str
        The condition or the correction, with those two verdicts; otherwise empty.
    """

    name: str
    part: str
    where: str
    statement: str
    chapter: int
    check: str
    value: str
    verdict: str
    remark: str


@dataclass(frozen=True)
class Finding:
    """What a computation showed: a rounded value, and which versions of the statement passed."""

    value: str
    as_stated: object
    as_amended: object = False


@dataclass(frozen=True)
class Check:
    """A statement with the computation that tests it, and any amendment that we propose."""

    compute: Callable[[], Finding]
    where: str
    chapter: int
    statement: str
    condition: str
    correction: str

    def run(self, part: str) -> Claim:
        """Compute, and judge."""
        finding = self.compute()
        remark = self.condition or self.correction
        if finding.as_stated:
            verdict, remark = HOLDS, ""
        elif finding.as_amended and remark:
            verdict = ON_A_CONDITION if self.condition else NEEDS_A_CORRECTION
        else:
            verdict, remark = NOT_CONFIRMED, ""
        return Claim(
            name=self.compute.__name__,
            part=part,
            where=self.where,
            statement=self.statement,
            chapter=self.chapter,
            check=" ".join((self.compute.__doc__ or "").split()),
            value=finding.value,
            verdict=verdict,
            remark=remark,
        )


def claim(
    where: str, chapter: int, statement: str, *, condition: str = "", correction: str = ""
) -> Callable[[Callable[[], Finding]], Check]:
    """Declare a check. The function's docstring tells the reader what it computes."""
    return lambda compute: Check(compute, where, chapter, statement, condition, correction)
