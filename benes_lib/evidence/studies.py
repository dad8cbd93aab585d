"""Three classic studies of adoption, with their credit and their limits."""

from benes_lib.core import checks
from benes_lib.evidence.adoption import AdoptionData

_CREDIT = (
    "Brought together by Thomas W. Valente (Network Models of the Diffusion of Innovations, 1995); "
    "counts tallied from the netdiffuseR package (MIT licence)."
)

# name: (population, unit of time, new adopters in each period, description and limits)
_STUDIES = {
    "tetracycline": (
        125,
        "month",
        (11, 9, 9, 11, 11, 11, 13, 7, 4, 1, 5, 3, 3, 4, 4, 2, 1),
        "Tetracycline among Illinois doctors (Coleman, Katz and Menzel, 1966). A period is about "
        "a month, from November 1953. Pools 4 separate communities.",
    ),
    "hybrid-corn": (
        692,
        "year",
        (6, 2, 4, 6, 32, 3, 3, 14, 3, 90, 6, 42, 17, 41, 64, 55, 64, 45, 43),
        "Hybrid corn among Brazilian farmers (Rogers, Ascroft and Röling, 1970). A period is a "
        "year, from 1946 or 1947. Pools 11 separate communities. The dates were recalled, and "
        "heap at periods 5 and 10; the non-adopters may include some who adopted in the year of "
        "the survey.",
    ),
    "family-planning": (
        1047,
        "year",
        (69, 94, 81, 86, 65, 62, 53, 53, 73, 37),
        "Family planning in Korean villages (Park, Chung, Han and Lee, 1974). A period is a "
        "year, probably from 1964. Pools 25 separate communities.",
    ),
}


def load_study(name: str) -> AdoptionData:
    """Load the adoption curve of a classic study of how an innovation spread.

    Parameters
    ----------
    name : {"tetracycline", "hybrid-corn", "family-planning"}
        Illinois doctors (Coleman, Katz and Menzel, 1966), Brazilian farmers (Rogers, Ascroft
        and Röling, 1970) or Korean villages (Park, Chung, Han and Lee, 1974). Thomas W. Valente
        brought the three together in 1995; the counts were tallied from the netdiffuseR package.

    Returns
    -------
    AdoptionData
        Periods are numbered from 1, and those who never adopted count in the population.
        ``source`` gives the credit, to be repeated wherever the numbers appear, and the limits.

    Raises
    ------
    ValueError
        If there is no study of that name.

    Examples
    --------
    >>> doctors = load_study("tetracycline")
    >>> doctors.population, float(doctors.fraction[-1])
    (125, 0.872)
    """
    population, unit, counts, about = _STUDIES[checks.one_of("name", name, list(_STUDIES))]
    reach = f"Ends far from fixation, at {sum(counts) / population:.0%}; observed no rewiring."
    return AdoptionData.from_counts(
        counts, population=population, time_unit=unit, source=f"{about} {reach} {_CREDIT}"
    )
