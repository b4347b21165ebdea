"""One boot of the guest, and its disks."""

import shutil
import socket
import subprocess
from contextlib import ExitStack, contextmanager

from tests.support.docs import ROOT
from tests.support.mosquitto import program
from tests.support.processes import child
from tests.system.cache import cached

# Where the guest finds the host's loopback.
HOST = "10.0.2.2"
# Hardening that costs an emulator much time, and that no program can see.
QUICKER = "mitigations=off init_on_alloc=0"


def make_disks(folder):
    """A root of the guest's own, and its /mnt: the checkout as it is now, and the wheels."""
    subprocess.run(["cp", "--sparse=always", cached("guest") / "disk", folder / "root"], check=True)
    files = folder / "files"
    shutil.copytree(cached("wheels"), files / "wheels")
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(listing, cwd=ROOT, text=True).split("\0"):
        if (ROOT / name).is_file():
            copy = files / "charpanel" / name
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, copy)
    subprocess.run(["chmod", "-R", "a+rX", files], check=True)
    make = [program("mke2fs"), "-q", "-t", "ext4", "-d", files, folder / "mnt", "128M"]
    subprocess.run(make, check=True, stdout=subprocess.DEVNULL)


@contextmanager
def qemu(folder, *ports):
    """Its process, and a socket for each named port. It ends when the guest reboots."""
    image = cached("guest")
    command = [
        program("qemu-system-x86_64"),
        *("-machine", "q35,smbus=off,sata=off,i8042=off", "-accel", "tcg", "-m", "1024"),
        *("-nodefaults", "-display", "none", "-no-reboot", "-serial", "file:console"),
        *("-kernel", image / "kernel", "-initrd", image / "initrd"),
        *("-append", f"root=/dev/vda rw console=ttyS0 quiet panic=-1 {QUICKER}"),
        *("-drive", "file=root,format=raw,if=virtio,cache=unsafe"),
        *("-drive", "file=mnt,format=raw,if=virtio,readonly=on"),
        *("-nic", "user,model=virtio-net-pci,ipv6=off"),
        *("-device", "virtio-rng-pci", "-device", "virtio-serial-pci"),
    ]
    with ExitStack() as stack:
        ours, theirs = zip(
            *(map(stack.enter_context, socket.socketpair()) for _ in ports), strict=True
        )
        for name, end in zip(ports, theirs, strict=True):
            command += "-chardev", f"socket,id={name},fd={end.fileno()}"
            command += "-device", f"virtserialport,chardev={name},name={name}"
        descriptors = [end.fileno() for end in theirs]
        process = stack.enter_context(child(command, cwd=folder, pass_fds=descriptors))
        for end in theirs:
            end.close()
        yield process, *ours
