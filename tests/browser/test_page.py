"""The page in a real browser. After scripts/web.sh, with SPDG naming the desktop program:

    python3 -m unittest discover tests/browser

No test measures time: each waits for a state.
"""

import base64
import csv
import io
import os
import subprocess
import sys
import tempfile
import unittest
import zipfile
import zlib
from pathlib import Path

import numpy

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "scripts"))

from browser import PATIENCE_MS, SITE, chromium, served, until

SPDG = os.environ.get("SPDG", str(ROOT / "target/release/spdg"))
SMALL = "taylor-green&cells=4&degree=2&end_time=0.5&playback_speed=inf"
TYPED = """name = "<img src=x onerror=alert(1)> ω"
[initial]
vorticity = "sin(x)*cos(2*y) + cos(x + y)"
[settings]
cells = 4
degree = 2
end_time = 0.5
playback_speed = inf
"""


def packed(text):
    return "case=1." + base64.urlsafe_b64encode(zlib.compress(text.encode())).decode().rstrip("=")


def last_row_on_the_desktop(*arguments):
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([SPDG, "run", *arguments, "--out", folder], check=True, capture_output=True)
        *_, last = csv.DictReader((Path(folder) / "history.csv").read_text().splitlines())
    return {name: float(value) for name, value in last.items() if value}


class PageTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.site = cls.enterClassContext(served())
        cls.browser = cls.enterClassContext(chromium())

    def setUp(self):
        self.context = self.browser.new_context(viewport={"width": 1000, "height": 600})
        self.context.set_default_timeout(PATIENCE_MS)
        self.addCleanup(self.context.close)
        self.page = self.context.new_page()
        # Playwright begins to intercept the picker only some time after it is asked to, so it is asked early.
        self.page.on("filechooser", lambda chooser: None)

    def open(self, link, condition="now.settled", site=None):
        self.page.goto("about:blank")
        self.page.goto(f"{site or self.site}#{link}")
        return until(self.page, condition)

    def download(self, entry):
        with self.page.expect_download() as download:
            self.page.evaluate("entry => spdg.choose(entry)", entry)
            until(self.page, "now.asking")
            self.page.keyboard.press("Enter")
        name = download.value.suggested_filename
        until(self.page, f"now.message === 'Downloaded {name}' && !now.asking")
        return Path(download.value.path()).read_bytes()

    def pick(self, files):
        with self.page.expect_file_chooser() as chooser:
            self.page.keyboard.press("Control+o")
        chooser.value.set_files([{"name": name, "mimeType": "", "buffer": content} for name, content in files.items()])

    def words_on_the_cover(self):
        self.page.wait_for_selector("#reload")
        return self.page.inner_text("#words")

    def test_presets_reach_the_desktops_numbers_with_the_divergence_at_round_off(self):
        # At a fixed CFL number, so that no choice of a step can turn on round-off.
        for preset, cells, divergence in [("orszag-tang", 8, "div_magnetic"), ("taylor-green-3d", 3, "div_vorticity")]:
            self.open(f"{preset}&degree=3&cells={cells}&end_time=0.5&cfl=0.9&playback_speed=inf")
            row = self.page.evaluate("spdg.latest()")
            desktop = last_row_on_the_desktop(preset, "--degree=3", f"--cells={cells}", "--end-time=0.5", "--cfl=0.9")
            self.assertEqual((row["time"], row["step"]), (0.5, desktop["step"]))
            for column in ["energy", "enstrophy", "dissipation", "plain_div_velocity"]:
                self.assertAlmostEqual(row[column] / desktop[column], 1, delta=1e-9, msg=column)
            self.assertTrue(0 < row[divergence] < 1e-11 and row["div_velocity"] < 1e-11, row)

    def test_the_single_file_draws_a_flow_from_the_disk_and_asks_for_nothing(self):
        address = (SITE / "spdg.html").as_uri()
        requests = []
        self.context.on("request", lambda request: requests.append(request.url))
        self.assertEqual(self.open(SMALL, site=address)["rows"][0]["time"], 0.5)
        self.assertEqual([url for url in requests if not url.startswith((address, "blob:", "data:"))], [])
        # A picture of one colour is a few kilobytes.
        self.assertGreater(len(self.page.screenshot(clip={"x": 350, "y": 200, "width": 250, "height": 250})), 5000)

    def test_lessons_are_played_to_their_ends_and_their_checks_hold(self):
        for name in os.environ.get("LESSONS", "div-curl high-order").split():
            lesson = self.open(f"{name}&playback_speed=inf", "now.lesson?.failed_checks")["lesson"]
            while True:
                self.assertEqual(lesson["failed_checks"], [], lesson)
                if lesson["awaits_change"]:
                    self.page.keyboard.press("Enter")
                    moved_on = "!now.lesson.awaits_change"
                elif lesson["step"] < lesson["steps"]:
                    self.page.keyboard.press("PageDown")
                    moved_on = f"now.lesson.step > {lesson['step']}"
                else:
                    break
                lesson = until(self.page, f"{moved_on} && now.lesson.failed_checks")["lesson"]

    def test_a_typed_flow_makes_the_round_trip_through_a_link_and_its_text_stays_text(self):
        first = self.open(f"{packed(TYPED)}&viscosity=0.125")
        self.page.keyboard.press("k")
        until(self.page, "now.message?.startsWith('Copied the link')")
        link = self.page.evaluate("location.hash.slice(1)")
        self.assertNotIn("viscosity", link)
        second = self.open(link)
        self.assertEqual((second["name"], second["rows"]), ("<img src=x onerror=alert(1)> ω", first["rows"]))
        self.assertEqual(self.page.locator("img").count(), 0)

    def test_bad_links_give_a_message_and_a_good_one_then_opens(self):
        self.open(packed(TYPED)[:-9], "now.message?.includes('cut off or garbled')")
        for link, words in [
            (packed("#" * 2**21), "limit of 1 MiB"),
            ("taylor-green-3d&cells=40&degree=7", "GiB of memory"),
            ("no-such-flow", "there is no flow"),
            ("taylor-green-3d&cells=2048", "a mesh of 2048"),
        ]:
            self.page.evaluate("link => location.hash = link", link)
            until(self.page, f"now.message?.includes('{words}')")
        self.page.evaluate("link => location.hash = link", SMALL)
        until(self.page, "now.settled && now.rows[0].time === 0.5")

    def test_exports_download_and_files_open(self):
        rows = self.open(SMALL)["rows"]
        self.assertTrue(self.download("Export the history…").startswith(b"step,time"))
        self.assertIn(b"<VTKFile", self.download("Export for ParaView…"))
        picture = self.download("Export a picture…")
        self.assertTrue(picture.startswith(b"\x89PNG") and len(picture) > 100_000)
        self.assertIn("flow.pvd", zipfile.ZipFile(io.BytesIO(self.download("Export snapshots…"))).namelist())
        velocity = zipfile.ZipFile(io.BytesIO(self.download("Export NumPy arrays…"))).read("velocity.npy")
        self.assertAlmostEqual(numpy.abs(numpy.load(io.BytesIO(velocity))).max(), 1, delta=0.2)
        checkpoint = self.download("Save a checkpoint…")

        case = b'name = "Array"\n[initial]\nvelocity = { file = "data/u.npy" }\n[settings]\nend_time = 0\ncells = 4'
        self.pick({"u.npy": velocity, "array.toml": case})
        started = until(self.page, "now.name === 'Array' && now.settled")["rows"][0]
        self.assertAlmostEqual(started["energy"], rows[0]["energy"], delta=0.01)
        self.pick({"saved.spdg": checkpoint})
        self.assertEqual(until(self.page, "now.name !== 'Array' && now.settled")["rows"], rows)

    def test_a_stirred_flow_is_offered_after_a_reload(self):
        self.open("still-fluid&cells=6&degree=2", "now.rows.length")
        self.page.mouse.click(500, 300, delay=100)
        until(self.page, "now.rows[0].energy > 0 && spdgHost.keptNames().length")
        # Transactions end in the order in which they began.
        self.page.evaluate("answerTo(storage.transaction('kept').objectStore('kept').count())")
        self.page.reload()
        until(self.page, "now.offers_a_kept_flow")

    def test_a_hidden_tab_stops_computing(self):
        hide = """hidden => {
            Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
            document.dispatchEvent(new Event("visibilitychange"));
        }"""
        self.open("taylor-green&cells=4&degree=2&end_time=1e9", "now.rows[0]?.step > 2")
        self.page.evaluate(hide, True)
        (solver,) = self.page.workers
        while solver.evaluate("isSeen"):
            pass
        solver.evaluate("{ const { tick } = program; self.ticks = 0; program.tick = () => (ticks++, tick()); null }")
        self.page.wait_for_timeout(500)
        self.assertEqual(solver.evaluate("ticks"), 0)
        step = self.page.evaluate("spdg.latest().step")
        self.page.evaluate(hide, False)
        until(self.page, f"now.rows[0].step > {step + 5}")
        self.assertGreater(solver.evaluate("ticks"), 0)

    def test_a_worker_that_is_stuck_or_dead_is_replaced(self):
        self.open(SMALL)
        self.page.workers[-1].evaluate("program.receive = () => { for (;;); }; null")
        self.page.evaluate("link => location.hash = link", packed(TYPED))
        until(self.page, "now.name?.includes('ω') && now.settled")
        self.page.workers[-1].evaluate("program.tick = () => { throw new Error('a planted fault'); }; null")
        self.page.keyboard.press("Space")
        until(self.page, "now.crash?.includes('a planted fault')")
        self.page.keyboard.press("r")
        until(self.page, "!now.crash && now.settled")

    def test_a_lost_or_missing_graphics_context_gives_a_message(self):
        self.context.add_init_script("delete Navigator.prototype.gpu")
        self.open(SMALL)
        self.page.evaluate("canvas.getContext('webgl2').getExtension('WEBGL_lose_context').loseContext()")
        self.assertIn("took away the graphics", self.words_on_the_cover())
        self.context.add_init_script("HTMLCanvasElement.prototype.getContext = () => null")
        self.page.reload()
        self.assertIn("neither WebGL2 nor WebGPU", self.words_on_the_cover())

    def test_a_download_that_is_cut_off_gives_a_message(self):
        self.page.route("**/*.bin", lambda route: route.fulfill(body=b"\x1f\x8b"))
        self.page.goto(self.site)
        self.assertIn("is incomplete", self.words_on_the_cover())
