"""The `rollett` command, as the wheel installs it."""

import signal
import sys

from . import _native


def main() -> None:
    """Runs the command in this process's arguments, and exits with its status."""
    # Python's handler only sets a flag, which nothing would read until the command ends.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.main(["rollett", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
