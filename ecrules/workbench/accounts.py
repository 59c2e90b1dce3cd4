"""Tells whether a connection on loopback comes from the account that runs the workbench.

Both ends of such a connection are on this machine, so the system knows who owns the other one.
"""

import os
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

Address = tuple[str, int]
_MAPPED = b"\0" * 10 + b"\xff\xff"  # before an IPv4 address on an IPv6 socket


def _as_in_proc(address: Address, prefix: bytes) -> str:
    packed = prefix + socket.inet_aton(address[0])
    words = (int.from_bytes(packed[n : n + 4], sys.byteorder) for n in range(0, len(packed), 4))
    return "".join(f"{word:08X}" for word in words) + f":{address[1]:04X}"


def owner_in_proc(client: Address, server: Address, folder: Path = Path("/proc/net")) -> int | None:
    for name, prefix in (("tcp", b""), ("tcp6", _MAPPED)):
        ends = [_as_in_proc(client, prefix), _as_in_proc(server, prefix)]
        with suppress(OSError), (folder / name).open(encoding="ascii") as table:
            for cells in map(str.split, table):
                # A socket that its program has closed has no inode, and is listed as root's.
                if cells[1:3] == ends and cells[9] != "0":
                    return int(cells[7])
    return None


def owner_in_lsof(listing: str, client: Address, server: Address) -> int | None:
    owner = None
    for line in listing.splitlines():
        if line.startswith("u") and line[1:].isdecimal():
            owner = int(line[1:])
        elif line == f"n{client[0]}:{client[1]}->{server[0]}:{server[1]}":
            return owner
    return None


def is_own(client: Address, server: Address) -> bool:
    """An owner that cannot be found counts as another account."""
    try:
        if sys.platform == "win32":
            from ecrules.workbench.accounts_windows import is_own_connection

            return is_own_connection(client, server)
        if sys.platform == "linux":
            return owner_in_proc(client, server) == os.geteuid()
        command = ["/usr/sbin/lsof", "-nP", f"-iTCP@{client[0]}:{client[1]}", "-Fun"]
        listing = subprocess.run(command, capture_output=True, text=True, timeout=10, check=False).stdout
        return owner_in_lsof(listing, client, server) == os.geteuid()
    except (OSError, subprocess.SubprocessError):
        return False


def can_tell_owners(host: str) -> bool:
    """Tries it on a connection of our own."""
    with socket.create_server((host, 0)) as listener, socket.create_connection(listener.getsockname()) as own:
        return is_own(own.getsockname(), listener.getsockname())
