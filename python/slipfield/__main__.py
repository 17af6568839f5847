"""The `slipfield` command, as the package installs it."""

import os
import signal
import sys

from slipfield import _native


def main() -> int:
    # Python's own handler would only take note of Ctrl-C until the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(_script(), sys.argv[1:])


def _script() -> str:
    """What a job on a cluster runs to start this command again."""
    if os.path.basename(sys.argv[0]) != "__main__.py":
        return sys.argv[0]
    from slipfield._command import executable

    return executable()


if __name__ == "__main__":
    sys.exit(main())
