"""The calls that do what a command does."""

import io
import json
import os
import signal
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import icas
import tifffile
from numpy.testing import assert_array_equal
from PIL import Image
from shop import FLYER, PHOTO, PROGRAM, TESTDATA, ShopTest, command


class Commands(ShopTest):
    def test_a_picture_and_a_pdf_get_the_bytes_of_the_command_line(self) -> None:
        for source, name in (PHOTO, "out.tif"), (FLYER, "out.pdf"):
            flags = "--spots=convert --ink-limit=280 --no-bpc --json"
            told = json.loads(command("separate", source, "-o", f"own-{name}", *flags.split()))
            result = icas.separate(source, name, spots="convert", ink_limit=280, no_bpc=True)
            self.assertEqual(result.files, [Path(name)])
            self.assertTrue(Path(name).read_bytes() == Path(f"own-{name}").read_bytes())
            self.assertEqual(result.summary["files"][0].keys(), told["files"][0].keys())

    def test_keywords_win_over_a_settings_file(self) -> None:
        Path("shop.toml").write_text("plates = true\nmodel = 'analytic'\nno-embed = true")
        result = icas.separate(PHOTO, "a.tif", settings="shop.toml", black=None)
        self.assertEqual(len(result.files), 4)
        reports: list[str | Path] = ["-b.json", Path("b.html")]
        result = icas.separate(PHOTO, "-b.tif", settings="shop.toml", plates=False, report=reports)
        self.assertEqual([file.name for file in result.files], ["-b.tif", "-b.json", "b.html"])

    def test_notices_are_values(self) -> None:
        Image.new("CMYK", (2, 2)).save("inks.tif")
        [notice] = icas.separate("inks.tif", "out.tif", model="analytic").notices
        self.assertEqual(notice.kind, "untagged-cmyk")
        self.assertIn("untagged CMYK", str(notice))

    def test_each_fault_has_its_exception(self) -> None:
        Path("taken.tif").touch()
        Path("bad.pdf").write_text("%PDF-1.7")
        faults: list[tuple[type[icas.Error], str, Any, str, dict[str, Any]]] = [
            (icas.InputError, "missing.png", "missing.png", "a.tif", {}),
            (icas.InputError, "bad.pdf", "bad.pdf", "a.pdf", {}),
            (icas.ExistsError, "taken.tif", PHOTO, "taken.tif", {}),
            (icas.OutputError, "folder", PHOTO, "gone/a.tif", {}),
            (icas.ProfileError, "CMYK", PHOTO, "a.tif", {"source_profile": "fogra51"}),
            (icas.OptionError, "ink-limit", PHOTO, "a.tif", {"ink_limt": 280}),
            (icas.OptionError, "heavy", PHOTO, "a.tif", {"black": "blue"}),
            (icas.OptionError, "threads", PHOTO, "a.tif", {"threads": -1}),
            (icas.OptionError, "nowhere", PHOTO, "a.tif", {"press": "nowhere"}),
            (icas.OptionError, "command line", PHOTO, "a.tif", {"help": True}),
        ]
        for error, words, source, output, settings in faults:
            with self.subTest(words), self.assertRaisesRegex(error, words):
                icas.separate(source, output, **settings)
        self.assertEqual(sorted(os.listdir()), ["bad.pdf", "taken.tif"])

    def test_calls_on_several_threads_keep_their_answers_apart(self) -> None:
        names = [Path(f"{number}.tif") for number in range(6)]
        with ThreadPoolExecutor(3) as pool:
            results = pool.map(lambda name: icas.separate(PHOTO, name, model="analytic"), names)
        self.assertEqual([result.files[0] for result in results], names)

    def test_plates_come_by_name(self) -> None:
        for source, depth in (PHOTO, 16), (FLYER, 8):
            plates = icas.plates(source, dpi=40, depth=depth)
            flags = f"--plates --page=1 --dpi=40 --depth={depth} --force"
            command("separate", source, "-o", "job.tif", *flags.split())
            self.assertEqual(list(plates)[:4], ["Cyan", "Magenta", "Yellow", "Black"])
            for ink, plate in plates.items():
                assert_array_equal(plate, ~tifffile.imread(f"job({ink}).tif"), strict=True)
        self.assertGreater(len(plates), 4)
        dots = icas.plates(PHOTO, screen="am", plate_dpi=600, lpi=60, dpi=300)["Black"]
        self.assertEqual((dots.shape, set(dots.flat)), ((800, 1200), {0, 255}))

    def test_a_notebook_shows_a_proof(self) -> None:
        for shown in icas.separate(FLYER, "out.pdf", pdfx=4), icas.plates(PHOTO):
            picture = Image.open(io.BytesIO(shown._repr_png_() or b""))
            self.assertTrue(400 <= max(picture.size) <= 800)
            self.assertIsNone(picture.getcolors(100))

    def test_a_fitted_press_matches_colours(self) -> None:
        result = icas.fit(TESTDATA / "FOGRA39L.ti3", "shop.press", ink_limit=280)
        self.assertEqual(result.summary["ink_limit"], 280)
        told = json.loads(command("color", "#336699", "--press=shop.press", "--json"))["colors"]
        for found in icas.match("#336699", (51, 102, 153), press=result.files[0]):
            self.assertEqual(list(found.inks.values()), told[0]["recipe"])
            self.assertTrue(found.in_gamut)
        [gray] = icas.match((50, -1, 0), from_="lab")
        self.assertEqual(gray.lab, (50, -1, 0))
        self.assertRaises(icas.InputError, icas.fit, PHOTO, "other.press")

    def test_a_check_returns_its_findings(self) -> None:
        Image.new("CMYK", (300, 300), (255, 255, 255, 255)).save("wet.tif", dpi=(300, 300))
        result = icas.check("wet.tif", cmyk="keep", report="wet.json")
        self.assertFalse(result.passed)
        self.assertEqual(
            [(each.kind, each.pages) for each in result.findings], [("ink-limit", (1,))]
        )
        self.assertEqual(result.files, [Path("wet.json")])
        self.assertTrue(icas.check("wet.tif", cmyk="limit").passed)

    def test_ctrl_c_stops_a_job_and_leaves_nothing(self) -> None:
        threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()
        # At four pixels an inch, the plates would take minutes.
        with self.assertRaises(KeyboardInterrupt):
            icas.separate(PHOTO, "job.tif", screen="am", plate_dpi=2400, dpi=4, model="analytic")
        self.assertEqual(os.listdir(), [])

    def test_the_command_has_its_version_and_exit_codes(self) -> None:
        self.assertIn(icas.__version__, command("--version"))
        wrong = subprocess.run([PROGRAM, "nothing"], check=False, capture_output=True)
        self.assertEqual(wrong.returncode, 2)
