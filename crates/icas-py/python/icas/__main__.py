"""The `icas-sep` command."""

import signal
import sys

from . import _native


def main() -> None:
    """Runs the command with the process's arguments, and exits with its code."""
    # The command handles Ctrl-C itself, unless its shell has had it ignored.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.main(["icas-sep", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
