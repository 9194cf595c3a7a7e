"""Checks the scorer against known answers: `python3 -m unittest discover tools`."""

import tempfile
import unittest
from pathlib import Path

import numpy as np
from scorer import Refusal, color, data, figures, images, press

FOGRA39 = Path(__file__).resolve().parent.parent / "testdata/FOGRA39L.ti3"


class Scorer(unittest.TestCase):
    judged: press.Press

    @classmethod
    def setUpClass(cls) -> None:
        cls.judged = press.load(FOGRA39)

    def test_ciede2000_gives_the_figures_of_sharma_wu_and_dalal(self) -> None:
        for first, second, expected in [
            ((50, 2.6772, -79.7751), (50, 0, -82.7485), 2.0425),
            ((50, 0, 0), (50, -1, 2), 2.3669),
            ((50, -1, 2), (50, 0, 0), 2.3669),
            ((50, 2.49, -0.001), (50, -2.49, 0.0011), 7.2195),
            ((50, 2.5, 0), (73, 25, -18), 27.1492),
        ]:
            found = color.delta_e(np.array(first, float), np.array(second, float))
            self.assertAlmostEqual(float(found), expected, places=4)

    def test_a_chart_printed_with_its_own_inks_is_perfect(self) -> None:
        patches = self.judged.patches
        chart = images.chart(patches, 400)
        self.assertLess(figures.picture(self.judged, chart, patches.areas[None])["de_max"], 0.05)
        swapped = patches.areas[None, :, ::-1]
        self.assertGreater(figures.picture(self.judged, chart, swapped)["de_mean"], 10)

    def test_unseen_patches_are_predicted_closely(self) -> None:
        self.assertLess(press.own_error(self.judged.patches).mean(), 0.12)

    def test_the_card_finds_a_step_and_a_reversal(self) -> None:
        card = images.card(1)
        areas = np.zeros((*card.values.shape[:2], 4))
        areas[..., 3] = 1 - card.values.mean(axis=-1)
        smooth = figures.card(self.judged, card, areas)
        self.assertLess(smooth["ink_step_max"], 0.4)
        self.assertLess(smooth["reversal_max"], 0.01)
        areas[images.GRADIENTS.start, 100:, 0] = 0.2
        areas[images.SHADES.start, 100, 3] -= 0.1
        faulty = figures.card(self.judged, card, areas)
        self.assertAlmostEqual(faulty["ink_step_max"], 20)
        self.assertGreater(faulty["reversal_max"], 5)

    def test_a_spreadsheet_is_read_and_another_illuminant_refused(self) -> None:
        rows = "C;M;Y;K;L*;a*;b*\n0;0;0;0;95;0;-2\n100;0;0;0;55,5;-37;-50\n"
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "chart.csv")
            path.write_text(rows, encoding="utf-16")
            self.assertEqual(data.read(path).areas.tolist(), [[0, 0, 0, 0], [1, 0, 0, 0]])
            path.write_text('ILLUMINANT "D65"\n' + FOGRA39.read_text())
            self.assertRaises(Refusal, data.read, path)

    def test_a_flat_spectrum_is_neutral(self) -> None:
        wavelengths = [float(wavelength) for wavelength in range(400, 701, 10)]
        gray = color.spectra_to_xyz(wavelengths, np.full(len(wavelengths), 0.1842))
        np.testing.assert_allclose(color.to_lab(gray), [50, 0, 0], atol=0.01)
