import os
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from unittest import mock

import nbformat
import pytest
from playwright.sync_api import sync_playwright

# The first has no interface of its own to start with each page, and is a quarter quicker.
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The built book: the folder that ABALO_SITE names, or else a new build.

    That takes over the runs which nbval has passed in this same test run, and makes any others.
    """
    if built := os.environ.get("ABALO_SITE"):
        return Path(built).resolve()
    from abalo.compendium import book, execute

    def checked_or_new(name, given, folder):
        runs = os.environ.get("ABALO_NBVAL_RUNS")
        if not (runs and (checked := Path(runs, name, f"{name}.ipynb")).exists()):
            return execute.execute(name, given, folder)
        shutil.copytree(checked.parent, folder, dirs_exist_ok=True)
        return nbformat.read(checked, as_version=4)

    with mock.patch.object(book, "execute", checked_or_new):
        return book.build_book(tmp_path_factory.mktemp("book")).parent


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, BROWSERS)), None)
    if program is None:
        stop = pytest.fail if os.environ.get("ABALO_NEEDS_BROWSER") else pytest.skip
        stop("no Chromium on the PATH, so the book was not tested in a browser")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=program)
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser):
    """A page that fails its test on an outside request, a missing file or a script error."""
    context = browser.new_context(offline=True)
    page, faults = context.new_page(), []

    def check_request(request):
        if not request.url.startswith(("file:", "data:", "blob:", "http://127.0.0.1:")):
            faults.append(f"outside request: {request.url}")

    def check_failure(request):
        if "ABORTED" not in request.failure:  # leaving a page, or a download, aborts its requests
            faults.append(f"failed request: {request.url}")

    def check_response(response):
        if response.status >= 400 and not response.url.endswith("favicon.ico"):
            faults.append(f"missing file: {response.url}")

    page.on("response", check_response)
    page.on("request", check_request)
    page.on("requestfailed", check_failure)
    page.on("pageerror", lambda error: faults.append(f"script error on {page.url}: {error}"))
    yield page
    context.close()
    assert not faults


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="session")
def server(site):
    """The book's address on loopback, in a subfolder as on GitHub Pages."""
    handler = partial(QuietHandler, directory=site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as http:
        threading.Thread(target=http.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{http.server_port}/{site.name}"
        http.shutdown()


@pytest.fixture(params=["disk", "http"])
def visit(request, site, server, page):
    """Open a page of the book, once from disk and once from a server."""
    page.context.set_offline(request.param == "disk")
    top = site.as_uri() if request.param == "disk" else server
    return lambda path: page.goto(f"{top}/{path}")
