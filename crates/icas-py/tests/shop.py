"""What the tests share. They run against the installed package, and its own `icas-sep`."""

import os
import subprocess
import sysconfig
import tempfile
import unittest
import warnings
from pathlib import Path

import icas

TESTDATA = Path(__file__).resolve().parents[3] / "testdata"
PHOTO = TESTDATA / "coffee.png"
FLYER = TESTDATA / "flyer.pdf"
PROGRAM = Path(sysconfig.get_path("scripts"), "icas-sep")


class ShopTest(unittest.TestCase):
    """Works in an empty folder."""

    def setUp(self) -> None:
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.enterContext(tempfile.TemporaryDirectory()))
        self.enterContext(warnings.catch_warnings(action="ignore", category=icas.IcasWarning))


def command(*arguments: str | Path) -> str:
    """What `icas-sep` prints."""
    return subprocess.run([PROGRAM, *arguments], check=True, capture_output=True, text=True).stdout
