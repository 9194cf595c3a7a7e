#!/usr/bin/env python3
"""Prints the licences of everything that is linked into icas-sep, libicas and the wheel."""

import argparse
import json
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LICENSE_FILE = re.compile(
    r"licen[cs]e|copying|copyright|notice|unlicense|readme\.ijg", re.IGNORECASE
)
# Folders of a package whose content is not linked.
NOT_LINKED = {"tests", "benches", "examples", "testbed", "plugins", "fuzz"}
RULE = "=" * 79


def cargo(*arguments: str) -> str:
    command = ["cargo", *arguments]
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def linked(target: str) -> set[tuple[str, str]]:
    """The name and version of each package. Macros and build scripts leave no code behind."""
    roots = ("--package=icas-sep", "--package=icas-ffi", "--package=icas-py", "--all-features")
    tree = cargo(
        "tree", *roots, f"--target={target}", "--edges=normal,no-proc-macro", "--prefix=none"
    )
    return set(re.findall(r"^(\S+) v(\S+)", tree, re.MULTILINE))


def license_files(folder: Path) -> list[Path]:
    """The package's own, and those of any C library that it bundles."""
    return sorted(
        path
        for path in folder.rglob("*")
        if LICENSE_FILE.match(path.name)
        and path.is_file()
        and path.suffix not in (".rs", ".c", ".h")
        and NOT_LINKED.isdisjoint(path.relative_to(folder).parts)
    )


def read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace").strip()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", help="such as x86_64-unknown-linux-gnu")
    parser.add_argument("others", nargs="*", metavar="NAME=FILE", help="a runtime, and its licence")
    args = parser.parse_args()

    # Each text is printed once, under all that it covers.
    covered: dict[str, list[str]] = {}
    wanted = linked(args.target)
    metadata = json.loads(
        cargo(
            "metadata", "--format-version=1", "--all-features", f"--filter-platform={args.target}"
        )
    )
    for package in metadata["packages"]:
        if (package["name"], package["version"]) not in wanted or not package["source"]:
            continue
        title = f"{package['name']} {package['version']} ({package['license']})"
        texts = [read(path) for path in license_files(Path(package["manifest_path"]).parent)]
        if not texts:
            title += f", by {', '.join(package['authors']) or 'its authors'}"
            texts = [standard_text(package["license"] or "", title)]
        for text in texts:
            covered.setdefault(text, []).append(title)
    for other in args.others:
        name, _, file = other.partition("=")
        covered.setdefault(read(Path(file)), []).append(name)

    presses = (json.loads(read(path)) for path in sorted(ROOT.glob("crates/*/presses/*.press")))
    credits = "\n".join(f"{press['name']}: {press['credit']}" for press in presses)
    covered[credits] = ["The characterization data that the built-in presses were fitted to"]

    print("icas is under LICENSE-MIT or LICENSE-APACHE. It contains the following work by others.")
    for text, titles in covered.items():
        print("", RULE, *titles, RULE, "", text, sep="\n")


def standard_text(expression: str, title: str) -> str:
    """For a package that names its licence but ships no copy of it."""
    choices = re.split(r" OR |/", expression)
    if "Apache-2.0" in choices:
        return read(ROOT / "LICENSE-APACHE")
    if "MIT" in choices:
        _, start, terms = read(ROOT / "LICENSE-MIT").partition("Permission is hereby granted")
        return start + terms
    sys.exit(f"error: {title} ships no licence text")


if __name__ == "__main__":
    main()
