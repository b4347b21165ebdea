"""The README's steps for a Pi, as the guest runs them."""

import re

from tests.support.docs import blocks

INSTALL_TIME = 600


def steps(gpio=False):
    """Those that install the command, and those that use it."""
    [block] = (block for block in blocks("bash") if "\npipx install" in block)
    if gpio:
        block, changed = re.subn(r"(?m)^pipx install .*# for GPIO wiring: ", "", block)
        assert changed, "the README does not say how to install for GPIO"
    installing, using = re.split(r"(?m)^(?=charpanel )", block, maxsplit=1)
    return installing, using


def install(guest, user, gpio=False):
    installing, _ = steps(gpio)
    # The last line stands for the rest of the steps, which are typed into the same shell.
    script = f"cp -r /mnt/charpanel .\ncd charpanel\n{installing}command -v charpanel"
    guest.run(script, user, timeout=INSTALL_TIME)
