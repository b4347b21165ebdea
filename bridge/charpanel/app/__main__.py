"""`python -m charpanel.app`."""

import os
import signal
import sys

# Until the bridge takes these over there is nothing to save, and the imports take a Pi a while.
for number in (signal.SIGTERM, signal.SIGINT):
    signal.signal(number, lambda *_: os._exit(0))

from charpanel.app.main import main  # noqa: E402

sys.exit(main())
