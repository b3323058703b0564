"""`python -m stg2_lab` and the `stg2-lab` script, which both become the program itself."""

import os
import signal
import sys

from ._grids import program


def main() -> None:
    # Python ignores this signal, and the program would inherit that.
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    path = str(program())
    os.execv(path, [path, *sys.argv[1:]])


if __name__ == "__main__":
    main()
