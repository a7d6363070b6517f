"""`python -m sandhi_index.cli`, for when the command is not on the PATH."""

import sys

from sandhi_index.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
