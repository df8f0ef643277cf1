import sys

from blcc_desktop.cli.main import main

sys.exit(main())
