import sys

from hallmatch.cli.main import main

sys.exit(main())
