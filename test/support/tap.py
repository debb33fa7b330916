"""A raw socket for tests, independent of the product's own. netns.js runs it in a namespace.

Lines in: a frame in hex to send; "flood COUNT HEX [OFFSET]" to send it COUNT times as fast as possible,
with a counter in the 4 bytes at OFFSET; "stream MS HEX" to send it every MS with a counter on its end,
until "stop". Lines out: "ready", each arriving frame in hex, and "done COUNT" after a flood or a stream.
"""
import os
import socket
import struct
import sys
import threading
import time

SOL_PACKET, PACKET_AUXDATA, TP_STATUS_VLAN_VALID, ETH_P_ALL = 263, 8, 0x10, 3
MAX_STREAM_FRAMES = 1_000_000

interface, mode = sys.argv[1:]
tap = socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0)
tap.setsockopt(SOL_PACKET, PACKET_AUXDATA, 1)
tap.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 8 << 20)
tap.bind((interface, ETH_P_ALL if mode != "send" else 0))
output = threading.Lock()
stop = threading.Event()


def say(line):
    with output:
        print(line, flush=True)


def send(frame):
    try:
        tap.send(frame)
    except OSError:  # The link is down, so the frame is lost as it would be on a wire.
        pass


def listen():
    while True:
        try:
            frame, notes, _, address = tap.recvmsg(1 << 17, 64)
        except OSError:
            continue
        status, tci, tpid = struct.unpack("=I12xHH", notes[0][2])
        if status & TP_STATUS_VLAN_VALID:
            frame = frame[:12] + struct.pack("!HH", tpid, tci) + frame[12:]
        if (address[2] == socket.PACKET_OUTGOING) == (mode == "outgoing"):
            say(frame.hex())


def flood(count, frame, offset=None):
    frame, sent = bytearray.fromhex(frame), 0
    while sent < int(count) and not stop.is_set():
        if offset:
            struct.pack_into("!I", frame, int(offset), sent)
        send(frame)
        sent += 1
    say(f"done {sent}")


def stream(interval_ms, frame):
    sent = 0
    while sent < MAX_STREAM_FRAMES and not stop.is_set():
        send(bytes.fromhex(frame) + struct.pack("!I", sent))
        sent += 1
        time.sleep(float(interval_ms) / 1000)
    say(f"done {sent}")


if mode != "send":
    threading.Thread(target=listen, daemon=True).start()
say("ready")
for line in sys.stdin:
    word, *arguments = line.split()
    if word == "stop":
        stop.set()
    elif word in ("flood", "stream"):
        stop.clear()
        threading.Thread(target=flood if word == "flood" else stream, args=arguments, daemon=True).start()
    else:
        send(bytes.fromhex(word))
os._exit(0)
