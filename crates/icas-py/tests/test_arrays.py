"""`icas.Separator`."""

import multiprocessing
import signal
import threading
import time
import tracemalloc
from typing import Any

import icas
import numpy
import tifffile
from numpy.testing import assert_array_equal
from numpy.typing import NDArray
from PIL import Image
from shop import PHOTO, TESTDATA, ShopTest, command

QUICK = icas.Separator(model="analytic")


def noise(*shape: int) -> NDArray[numpy.uint8]:
    return numpy.random.default_rng(1).integers(0, 256, shape, "uint8")


def black_of_black(_: int) -> int:
    return int(QUICK.separate(numpy.zeros((1, 1), "uint8"))[0, 0, 3])


class Arrays(ShopTest):
    def test_an_array_gets_the_inks_of_the_command_line(self) -> None:
        pixels = numpy.asarray(Image.open(PHOTO).convert("RGB"))
        separator = icas.Separator("fogra55", black="heavy", ink_limit=280)
        self.assertEqual(len(separator.inks), 7)
        for each in pixels, pixels.astype("uint16") * 256 + 77:
            tifffile.imwrite("in.tif", each)
            flags = "--press=fogra55 --black=heavy --ink-limit=280 --force"
            command("separate", "in.tif", "-o", "out.tif", *flags.split())
            assert_array_equal(separator.separate(each), tifffile.imread("out.tif"), strict=True)

    def test_a_pillow_image_brings_its_mode_and_profile(self) -> None:
        photo = Image.open(PHOTO).convert("RGB").resize((60, 40))
        command("profile", "--model=analytic", "--press=fogra52", "-o", "other.icc")
        with open("other.icc", "rb") as file:
            profile = file.read()
        images = [photo.convert(mode) for mode in ("1", "L", "P", "RGBA", "LAB", "CMYK", "CMYK")]
        for image in images:
            image.info.clear()
        images[-1].info["icc_profile"] = profile
        for image in images:
            with self.subTest(image.mode):
                image.save("in.tif")
                command("separate", "in.tif", "-o", "out.tif", "--model=analytic", "--force")
                assert_array_equal(QUICK.separate(image), tifffile.imread("out.tif"))
        self.assertTrue((QUICK.separate(images[-2]) != QUICK.separate(images[-1])).any())

    def test_what_is_assumed_comes_as_a_warning(self) -> None:
        with self.assertWarnsRegex(icas.IcasWarning, "untagged CMYK"):
            QUICK.separate(noise(1, 1, 4), layout="cmyk")

    def test_floats_run_from_0_to_1(self) -> None:
        pixels = noise(9, 9, 3)
        for floats in pixels / 255, pixels.astype("float32") / 255:
            inks = QUICK.separate(floats)
            self.assertEqual(inks.dtype, "float32")
            self.assertLess(abs(inks * 255 - QUICK.separate(pixels)).max(), 1)
        self.assertEqual(QUICK.separate(pixels, dtype="uint16").dtype, "uint16")

    def test_any_view_gives_the_inks_of_its_copy(self) -> None:
        pixels = noise(20, 30, 3)
        views = [pixels[2:9:2, 5:20], pixels[::-1, ::-1, ::-1], pixels.swapaxes(0, 1)]
        views += [pixels[..., 0], pixels[:1, :1], pixels[:0], pixels[:, :0]]
        views += [numpy.broadcast_to(pixels[:1], (4, 30, 3))]
        for view in views:
            assert_array_equal(QUICK.separate(view), QUICK.separate(view.copy()), strict=True)
        wide = pixels.astype("uint16") * 200
        assert_array_equal(QUICK.separate(wide.astype(">u2")), QUICK.separate(wide))
        assert_array_equal(QUICK.separate(pixels[..., ::-1], layout="bgr"), QUICK.separate(pixels))

    def test_a_crop_goes_into_a_part_of_a_sheet_without_a_copy(self) -> None:
        crop = noise(600, 600, 3)[50:550, 100:500]
        sheet = numpy.full((500, 500, 4), 7, "uint8")
        tracemalloc.start()
        QUICK.separate(crop, out=sheet[:, :400])
        self.assertLess(tracemalloc.get_traced_memory()[1], crop.nbytes / 10)
        tracemalloc.stop()
        assert_array_equal(sheet[:, :400], QUICK.separate(crop))
        assert_array_equal(sheet[:, 400:], 7)

    def test_wrong_arrays_are_refused(self) -> None:
        pixels = noise(4, 4, 4)
        frozen = pixels.copy()
        frozen.flags.writeable = False
        faults: list[tuple[type[icas.Error], Any, dict[str, Any]]] = [
            (icas.ShapeError, noise(4), {}),
            (icas.ShapeError, noise(4, 4, 2), {}),
            (icas.ShapeError, noise(4, 4, 0), {}),
            (icas.ShapeError, noise(2, 2, 2, 3), {}),
            (icas.ShapeError, pixels, {"layout": "rgb"}),
            (icas.ShapeError, pixels, {"out": noise(4, 4, 3)}),
            (icas.ShapeError, pixels, {"out": noise(4, 8, 4)[:, ::2]}),
            (icas.ShapeError, pixels, {"out": pixels}),
            (icas.ShapeError, pixels, {"out": frozen}),
            (icas.SampleError, pixels.astype("int32"), {}),
            (icas.SampleError, pixels, {"dtype": "float64"}),
            (icas.SampleError, pixels, {"out": []}),
            (icas.SampleError, None, {}),
            (icas.SampleError, "photo.png", {}),
            (icas.OptionError, pixels, {"layout": "yuv"}),
        ]
        for index, (error, image, keywords) in enumerate(faults):
            with self.subTest(index), self.assertRaises(error):
                QUICK.separate(image, **keywords)

    def test_wrong_settings_are_refused(self) -> None:
        faults: list[dict[str, Any]] = [
            {"press": "nowhere"},
            {"press": TESTDATA / "coffee.png"},
            {"black": 'a"\nb'},
            {"ink_limit": 5},
            {"screen": "am"},
        ]
        for settings in faults:
            with self.subTest(settings), self.assertRaises(icas.OptionError):
                icas.Separator(**settings)

    def test_inks_predict_their_colour(self) -> None:
        self.assertAlmostEqual(QUICK.predict([0, 0, 0, 0])[0], 100, places=3)
        self.assertGreater(QUICK.predict([0, 0, 1, 0])[2], 80)
        self.assertRaises(icas.ShapeError, QUICK.predict, [0, 0])

    def test_other_threads_run_meanwhile_and_ctrl_c_stops_the_call(self) -> None:
        # Pages that are never touched take no memory.
        pixels = numpy.zeros((16000, 16000, 3), "uint8")
        out = numpy.zeros((16000, 16000, 4), "uint8")

        def interrupt_once_begun() -> None:
            while not out[0, 0, 3]:
                time.sleep(0.001)
            signal.raise_signal(signal.SIGINT)

        threading.Thread(target=interrupt_once_begun, daemon=True).start()
        with self.assertRaises(KeyboardInterrupt):
            icas.Separator(model="analytic", threads=1, simd="portable").separate(pixels, out=out)
        self.assertEqual(out[-1, -1, 3], 0)

    def test_a_forked_process_can_use_a_separator(self) -> None:
        solid = black_of_black(0)
        with multiprocessing.get_context("fork").Pool(1) as pool:
            self.assertEqual(pool.map_async(black_of_black, [0]).get(60), [solid])
