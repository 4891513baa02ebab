"""The `prepack` command."""

import os
import shutil
import signal
import sys
import sysconfig

from . import _native


def main() -> int:
    """Runs the command that this process was started with, and returns its exit code."""
    # Python's own handler would wait for the command to end.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Benches start the command again, so they need the script that was installed with this package.
    folders = os.pathsep.join([os.path.dirname(os.path.abspath(sys.argv[0])), sysconfig.get_path("scripts")])
    return _native.main(shutil.which("prepack", path=folders) or "prepack", sys.argv[1:], [])


if __name__ == "__main__":
    sys.exit(main())
