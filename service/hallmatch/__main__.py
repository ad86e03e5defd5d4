import sys

from hallmatch.cli import main

sys.exit(main())
