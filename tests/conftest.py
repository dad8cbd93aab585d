import os

import pytest


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """With BENES_NO_SKIPS set, as it is in CI, a skipped test fails."""
    report = yield
    if report.skipped and os.environ.get("BENES_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"No test may skip when BENES_NO_SKIPS is set: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def site(pytestconfig):
    """The folder of the built site."""
    folder = pytestconfig.rootpath / "_build" / "html"
    if not (folder / "searchindex.js").exists():
        pytest.fail("The site is not built. Run: make book", pytrace=False)
    return folder
