"""Fixtures for the service tests. The helpers behind them are in harness.py."""

import contextlib
import os
import shutil
from pathlib import Path

import pytest

pytest.register_assert_rewrite("harness")
from harness import Daemon  # noqa: E402


@pytest.fixture(scope="session")
def daemon(tmp_path_factory):
    """One daemon with two workers and default limits, shared by every test."""
    shared = Daemon(tmp_path_factory.mktemp("daemon"), "--workers", 2)
    yield shared
    shared.stop()


@contextlib.contextmanager
def daemon_factory(tmp_path_factory):
    with contextlib.ExitStack() as started:
        def start(*flags, **options):
            new = Daemon(tmp_path_factory.mktemp("daemon"), *flags, **options)
            started.callback(new.stop)
            return new
        yield start


@pytest.fixture
def start_daemon(tmp_path_factory):
    """start_daemon(*flags, env={...}) gives a one-worker daemon that is stopped after the test."""
    with daemon_factory(tmp_path_factory) as start:
        yield start


@pytest.fixture(scope="module")
def start_module_daemon(tmp_path_factory):
    """As start_daemon, for fixtures that the tests of one file share."""
    with daemon_factory(tmp_path_factory) as start:
        yield start


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    """Headless Chromium."""
    webdriver = pytest.importorskip("selenium.webdriver")
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    flags = ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
             "disable-background-networking", "disable-component-update", "disable-dev-shm-usage",
             f"user-data-dir={tmp_path_factory.mktemp('chromium')}"]
    for flag in flags + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    service = webdriver.chrome.service.Service(shutil.which("chromedriver"))
    driver = webdriver.Chrome(service=service, options=options)
    yield driver
    driver.quit()


@pytest.fixture(scope="session")
def shared_models():
    """The folder of real-world models that INKPOT_TEST_MODELS names."""
    folder = os.environ.get("INKPOT_TEST_MODELS")
    if not folder:
        pytest.skip("INKPOT_TEST_MODELS is not set")
    assert Path(folder).is_dir(), f"INKPOT_TEST_MODELS is not a folder: {folder}"
    return Path(folder)
