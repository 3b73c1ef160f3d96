"""The page's figures in docs/performance.md. Run scripts/web.sh and cargo build --release first.

time_page.py SPDG            the first picture, and a step against the desktop's on one thread
time_page.py --soak MINUTES  the memory of a page that is left running, on Linux
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from browser import chromium, served, until
from playwright.sync_api import Browser

# Each with an end time that gives the page a second or two of steps.
FLOWS = {"shear-layer": 6.0, "taylor-green-3d": 1.0}
REPEATS = 2
# With software graphics, drawing takes processor time from the solver, so the page's frames are held back.
SLOW_FRAMES = "window.requestAnimationFrame = (draw) => setTimeout(() => draw(performance.now()), 1000)"
# The solver's ticks are timed where they run. The share of them that went to pictures is known from the status.
TIME_TICKS = """{
    const { tick } = program;
    self.busy = 0;
    self.since = performance.now();
    program.tick = () => {
        const began = performance.now(), wait = tick();
        busy += performance.now() - began;
        return wait;
    };
    null
}"""


def first_picture(browser: Browser, site: str) -> float:
    """The seconds from the request to the frame that shows the default flow, with nothing in the cache."""
    with browser.new_context(viewport={"width": 1280, "height": 720}) as context:
        page = context.new_page()
        page.goto(site, wait_until="commit")
        shown = "window.spdg?.latest() && performance.now()"
        return float(page.wait_for_function(shown, polling="raf").json_value()) / 1000


def step_on_the_page(browser: Browser, site: str, flow: str) -> float:
    with browser.new_context(viewport={"width": 400, "height": 400}) as context:
        context.add_init_script(SLOW_FRAMES)
        page = context.new_page()
        page.goto(f"{site}#{flow}&end_time={FLOWS[flow]}&cfl=0.9&playback_speed=inf&embed")
        until(page, "now.settled")
        # The second run finds the code optimised, as it is after a few seconds of any flow.
        page.workers[0].evaluate(TIME_TICKS)
        page.keyboard.press("r")
        while page.workers[0].evaluate("busy") < 100:
            time.sleep(0.5)
        # Two frames on, the status no longer tells of the first run.
        time.sleep(2.1)
        status = until(page, "now.settled")
        stepping = page.workers[0].evaluate("busy") / 1000 / (1 + status["sampling_share"])
        return float(stepping / status["rows"][0]["step"])


def step_on_the_desktop(spdg: str, flow: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        flags = ["--end-time", str(FLOWS[flow]), "--cfl=0.9", "--threads=1", "--record-every=99999", "--out", folder]
        subprocess.run([spdg, "run", flow, *flags], check=True, capture_output=True)
        summary = json.loads((Path(folder) / "summary.json").read_text())
    return float(summary["stepping_seconds"] / summary["steps"])


def share_of_the_time(browser: Browser, site: str, name: str) -> float:
    """How busy the solver is while it plays at the flow's own speed. Below 1 it keeps that pace."""
    with browser.new_context(viewport={"width": 400, "height": 400}) as context:
        context.add_init_script(SLOW_FRAMES)
        page = context.new_page()
        page.goto(f"{site}#{name}&embed")
        until(page, "now.rows.length")
        page.workers[0].evaluate(TIME_TICKS)
        time.sleep(3)
        return float(page.workers[0].evaluate("busy / (performance.now() - since)"))


def figures(browser: Browser, site: str, spdg: str) -> None:
    firsts = [first_picture(browser, site) for _ in range(REPEATS)]
    print(f"first picture: {statistics.median(firsts):.2f} s ({min(firsts):.2f} to {max(firsts):.2f})")
    for flow in FLOWS:
        pairs = [(step_on_the_page(browser, site, flow), step_on_the_desktop(spdg, flow)) for _ in range(REPEATS)]
        page, desktop = (min(times) for times in zip(*pairs))
        print(f"{flow}: a step takes {1e3 * page:.2f} ms against {1e3 * desktop:.2f}, {page / desktop:.1f} times")
    for name in ["shear-layer", "curl-vs-advective"]:
        print(f"{name}: at its own speed the solver is busy {share_of_the_time(browser, site, name):.0%} of the time")


def soak(browser: Browser, site: str, minutes: int) -> None:
    page = browser.new_page(viewport={"width": 1000, "height": 600})
    page.goto(f"{site}#kolmogorov&degree=2&cells=7&end_time=1e5&playback_speed=2")
    until(page, "now.rows.length")
    processes = browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"]
    heap = "wasm_bindgen().then((exports) => exports.memory.buffer.byteLength / 2 ** 20)"
    for minute in range(1, minutes + 1):
        # A stir makes the page keep its flow, and adds to what can be undone.
        for _ in range(6):
            page.mouse.click(500, 300, delay=100)
            time.sleep(10)
        pages = sum(int(Path(f"/proc/{process['id']}/statm").read_text().split()[1]) for process in processes)
        step = page.evaluate("spdg.latest().step")
        heaps = f"page {page.evaluate(heap):.1f}, solver {page.workers[0].evaluate(heap):.1f}"
        print(f"minute {minute}, step {step}: MiB of the {heaps}; resident in Chromium {pages / 256:.0f}", flush=True)


def main(arguments: list[str]) -> None:
    with served() as site, chromium() as browser:
        match arguments:
            case ["--soak", minutes]:
                soak(browser, site, int(minutes))
            case [spdg]:
                figures(browser, site, spdg)
            case _:
                sys.exit(__doc__)


if __name__ == "__main__":
    main(sys.argv[1:])
