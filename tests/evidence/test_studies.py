import pytest

import benes_lib as bl


@pytest.mark.parametrize(
    ("name", "population", "periods", "percent", "researcher"),
    [
        ("tetracycline", 125, 17, 87, "Coleman"),
        ("hybrid-corn", 692, 19, 78, "Rogers"),
        ("family-planning", 1047, 10, 64, "Park"),
    ],
)
def test_each_study_is_credited_and_undecided(name, population, periods, percent, researcher):
    data = bl.load_study(name)
    assert (data.population, data.t.size) == (population, periods)
    assert round(100 * data.fraction[-1]) == percent
    assert all(word in data.source for word in (researcher, "Valente", "netdiffuseR", "Pools"))
    fits = bl.compare_laws(data)
    assert "cannot tell" in fits.verdict and f"Only {percent}%" in fits.verdict
    assert not fits.superexponential


def test_an_unknown_study_lists_the_known_ones():
    with pytest.raises(ValueError, match="'hybrid-corn'"):
        bl.load_study("corn")
