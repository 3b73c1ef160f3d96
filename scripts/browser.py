"""The site of web.sh in headless Chromium, served from this machine alone. For tests/browser and time_page.py."""

import functools
import os
import shutil
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Page, sync_playwright

SITE = Path(__file__).resolve().parent.parent / "target/web"
# Only a page that has hung waits this long, however slow the machine.
PATIENCE_MS = 300_000
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
    "--enable-unsafe-swiftshader",
]


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: Any) -> None:
        pass


@contextmanager
def served() -> Iterator[str]:
    """The address of the site, which is in a folder of its host."""
    handler = functools.partial(QuietHandler, directory=str(SITE.parent))
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/{SITE.name}/"
        finally:
            server.shutdown()


@contextmanager
def chromium(flags: Sequence[str] = ()) -> Iterator[Browser]:
    """The browser that CHROMIUM names, or else the first on the path."""
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        raise SystemExit("Chromium was not found: install it, or set CHROMIUM to its path")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=[*FLAGS, *flags], timeout=PATIENCE_MS)
        try:
            yield browser
        finally:
            browser.close()


def until(page: Page, condition: str) -> Any:
    """Waits for a JavaScript `condition` on `now`, the page's status, and returns that. A page that fails ends the wait."""
    script = f"""() => {{
        if (document.getElementById("reload")?.hidden === false) throw new Error(document.body.innerText);
        const now = window.spdg?.status();
        return now && ({condition}) ? now : false;
    }}"""
    return page.wait_for_function(script, polling=50, timeout=PATIENCE_MS).json_value()
