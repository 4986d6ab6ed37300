import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick", max_examples=60, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"A skip fails in CI: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def no_outside_host(monkeypatch, tmp_path):
    monkeypatch.setenv("SOLARCORE_OFFLINE", "1")
    monkeypatch.setenv("SOLARCORE_CACHE_DIR", str(tmp_path / "cache"))


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("SOLARCORE_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set SOLARCORE_DATA to the folder of reference data")
    return Path(folder)
