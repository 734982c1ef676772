"""Regenerate the table and plots of Ivanko (2013). The same as `counting reproduce`."""

import sys

from counting.cli import main

if __name__ == "__main__":
    sys.exit(main(["reproduce", *sys.argv[1:]]))
