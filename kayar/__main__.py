"""`python -m kayar` is the `kayar` command."""

import sys

from kayar.cli import main

sys.exit(main())
