"""The npp command."""

import signal
import sys

from npp import _native


def main() -> None:
    # The command handles Ctrl-C itself, and Python's handler would only note it.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.main(_native.__file__, sys.argv[1:]))


if __name__ == "__main__":
    main()
