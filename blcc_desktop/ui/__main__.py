import sys

from blcc_desktop.ui.app import main

sys.exit(main())
