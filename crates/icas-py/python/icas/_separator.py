"""Separating arrays. NumPy is imported only when needed, so that the command starts quickly."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from . import _native
from ._errors import IcasWarning, OptionError, SampleError, ShapeError
from ._keywords import FileName, Setting, settings_file

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, DTypeLike, NDArray
    from PIL.Image import Image

Layout: TypeAlias = Literal["gray", "rgb", "bgr", "rgba", "bgra", "lab", "cmyk"]

# The settings that bear on a pixel's inks or on speed. Others are about files, pages and plates.
SETTINGS = (
    *("inks", "source_profile", "assume_rgb", "assume_cmyk", "intent", "no_bpc", "cmyk"),
    *("keep_pure", "model", "black", "black_start", "max_black", "keep_black", "keep_gray"),
    *("ink_limit", "min_dot", "paper_color", "spot_library", "threads", "simd", "no_cache"),
)

# The modes of Pillow whose pixels are taken as they are.
MODES: dict[str, Layout] = {
    "L": "gray",
    "I;16": "gray",
    "I;16B": "gray",
    "I;16L": "gray",
    "RGB": "rgb",
    "RGBA": "rgba",
    "CMYK": "cmyk",
}


class Separator:
    """Separates arrays and Pillow images for one press.

    `press` is a built-in press's name, or a press file, measurement file or ICC profile. The
    keywords are the command line's settings for colour and inks. The first image in each colour
    space builds a table, so keep the separator. Any number of threads may use it at once.

    >>> inks = icas.Separator("fogra55", black="heavy").separate(array)
    """

    def __init__(self, press: FileName | None = None, **settings: Setting) -> None:
        for keyword in settings.keys() - SETTINGS:
            raise OptionError(f"a separator has no {keyword!r}; it has {', '.join(SETTINGS)}")
        self._settings = {"press": press, **settings}
        self._native = _native.Separator(settings_file(self._settings))
        warn(self._native.warnings)

    @property
    def inks(self) -> list[str]:
        """The names of the inks, in the order of a pixel's samples."""
        return self._native.inks

    def separate(
        self,
        image: ArrayLike | Image,
        *,
        layout: Layout | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> NDArray[Any]:
        """The inks of an image, as an array of rows, columns and inks, with 0 as no ink.

        An array holds `uint8`, `uint16`, or floats from 0 to 1. It is grey, RGB or RGBA by its
        number of samples, unless `layout` or the `source_profile` says otherwise. Alpha is
        composited onto paper. A Pillow image brings its own mode and embedded profile.

        The result has the image's type of sample, unless `dtype` or `out` has another. The image
        is not copied if each of its rows lies in one piece, unless it has to become `float32`.
        Notices come as `IcasWarning`.
        """
        import numpy

        profile = None
        pillow = sys.modules.get("PIL.Image")
        if pillow and isinstance(image, pillow.Image):
            image, own_layout, profile = of_pillow(image)
            layout = layout or own_layout
        pixels = rows_of(image)
        if out is None:
            sample = checked(numpy.dtype(pixels.dtype if dtype is None else dtype))
            out = numpy.empty((*pixels.shape[:2], len(self.inks)), sample)
        elif not isinstance(out, numpy.ndarray) or dtype is not None and out.dtype != dtype:
            raise SampleError("`out` must be a NumPy array, and agree with any `dtype`")
        else:
            checked(out.dtype)
        warn(self._native.separate(pixels, out, layout, profile))
        return out

    def predict(self, areas: Sequence[float]) -> tuple[float, float, float]:
        """The L*, a* and b* that dot areas from 0 to 1 print, with the paper as white."""
        if len(areas) != len(self.inks):
            raise ShapeError(f"there are {len(areas)} areas for {len(self.inks)} inks")
        return self._native.predict([float(area) for area in areas])

    def __repr__(self) -> str:
        given = (f"{key}={value!r}" for key, value in self._settings.items() if value is not None)
        return f"Separator({', '.join(given)})"


def warn(messages: list[str]) -> None:
    """Warns in the name of whoever called the caller."""
    for message in messages:
        warnings.warn(message, IcasWarning, stacklevel=3)


def checked(sample: Any) -> Any:
    """A type of sample, if the engine has it."""
    if sample not in ("uint8", "uint16", "float32"):
        raise SampleError(f"samples must be uint8, uint16 or float32, not {sample}")
    return sample


def of_pillow(image: Any) -> tuple[NDArray[Any], Layout, bytes | None]:
    """A Pillow image's pixels, their layout and its profile."""
    import numpy

    profile = image.info.get("icc_profile") or None
    if image.mode == "LAB":
        # Pillow's arrays hold a* and b* with a sign, and ICC's with 128 added.
        return numpy.asarray(image) ^ numpy.array([0, 128, 128], "uint8"), "lab", profile
    if image.mode in ("I", "F"):
        raise SampleError(f"an image of mode {image.mode} has no known white; give an array")
    is_gray = image.mode in ("1", "L", "LA", "La")
    if image.mode in ("LA", "La", "PA", "RGBa") or "transparency" in image.info:
        if image.mode.startswith("I;16"):
            raise SampleError(
                "a transparent colour in 16-bit grey is lost in Pillow; give the file"
            )
        image = image.convert("LA" if is_gray else "RGBA")
        if is_gray:
            # Grey stays grey, so that it prints in black alone.
            gray, alpha = numpy.moveaxis(numpy.asarray(image, "uint16"), 2, 0)
            return (255 - ((255 - gray) * alpha + 127) // 255).astype("uint8"), "gray", profile
    elif image.mode not in MODES:
        image = image.convert("L" if is_gray else "RGB")
    return numpy.asarray(image), MODES[image.mode], profile


def rows_of(image: Any) -> NDArray[Any]:
    """An array of rows, columns and samples that the engine can read, copied only if need be."""
    import numpy

    pixels: NDArray[Any] = numpy.asarray(image)
    is_float = pixels.dtype.kind == "f"
    sample = checked(numpy.dtype("float32") if is_float else pixels.dtype.newbyteorder("="))
    if pixels.ndim not in (2, 3):
        raise ShapeError(f"an image has rows, columns and samples, not the shape {pixels.shape}")
    pixels = numpy.atleast_3d(pixels).astype(sample, copy=False)
    row = pixels[:1]
    if row.flags.c_contiguous and pixels.strides[0] >= row.nbytes:
        return pixels
    return numpy.ascontiguousarray(pixels)
