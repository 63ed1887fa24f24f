"""Runs a command in a network of its own, whose one interface is a TAP device.

The device's frames go to standard output and come from standard input, each after two bytes of length.
Run it under `unshare --net`.
"""

import fcntl
import os
import socket
import struct
import subprocess
import sys
import threading

TUNSETIFF, TAP_WITHOUT_HEADER = 0x400454CA, 0x1002


def to_board(tap):
    while frame := os.read(tap, 2048):
        os.write(1, struct.pack(">H", len(frame)) + frame)


def from_board(tap):
    with open(0, "rb", closefd=False) as frames:
        while length := frames.read(2):
            os.write(tap, frames.read(*struct.unpack(">H", length)))


def main():
    if any(name.startswith(("eth", "en", "wl")) for _, name in socket.if_nameindex()):
        sys.exit("this is no new network namespace")
    tap = os.open("/dev/net/tun", os.O_RDWR)
    fcntl.ioctl(tap, TUNSETIFF, struct.pack("16sH", b"board0", TAP_WITHOUT_HEADER))
    subprocess.run(["ip", "address", "add", "192.168.45.1/24", "dev", "board0"], check=True)
    subprocess.run(["ip", "link", "set", "board0", "up"], check=True)
    for relay in (to_board, from_board):
        threading.Thread(target=relay, args=(tap,), daemon=True).start()
    os._exit(subprocess.run(sys.argv[1:], stdin=subprocess.DEVNULL, stdout=sys.stderr, check=False).returncode)


main()
