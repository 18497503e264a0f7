"""`python -m vbcore`."""

import sys

from vbcore._cli import main

if __name__ == "__main__":
    sys.exit(main())
