"""A server of its own for each test, and Chromium. PREPACK is the command that runs the program."""

import os
import shlex
import shutil
import subprocess

import pytest
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=60_000)


@pytest.fixture(scope="session")
def command():
    return shlex.split(os.environ.get("PREPACK", "prepack"))


@pytest.fixture
def address(command):
    with subprocess.Popen([*command, "serve", "--port", "0", "--no-open"], stdout=subprocess.PIPE, text=True) as server:
        yield server.stdout.readline().strip()
        server.terminate()


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def page(browser, address):
    """It fails the test if a script fails, or if anything is asked of another address."""
    page, faults = browser.new_page(viewport={"width": 1366, "height": 700}, locale="en-GB"), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: request.url.startswith(address) or faults.append(request.url))
    page.goto(address)
    yield page
    page.close()
    assert not faults
