"""A virtual machine's end of the TAP `vm`. Each line in is an offload header and a frame, in hex."""
import fcntl
import os
import struct
import sys

TUNSETIFF, IFF_TAP, IFF_NO_PI, IFF_VNET_HDR = 0x400454CA, 0x0002, 0x1000, 0x4000

tap = os.open("/dev/net/tun", os.O_RDWR)
fcntl.ioctl(tap, TUNSETIFF, struct.pack("16sH", b"vm", IFF_TAP | IFF_NO_PI | IFF_VNET_HDR))
print("ready", flush=True)
for line in sys.stdin:
    os.write(tap, bytes.fromhex(line))
