"""streams.py KIND COMMAND...: runs the command with its output on a pipe, a socket or a terminal.

It prints the command's process ID, and copies the output only once it is told `read` on standard input.
`close` closes the reading end, which hangs a terminal up. It ends with the command, and with its status.
"""
import os
import pty
import socket
import subprocess
import sys
import threading

kind, *command = sys.argv[1:]
if kind == "terminal":
    ours, theirs = pty.openpty()
    command = ["setsid", "--ctty", *command]
elif kind == "socket":
    ours, theirs = (end.detach() for end in socket.socketpair())
else:
    ours, theirs = os.pipe()
child = subprocess.Popen(
    ["setpriv", "--pdeathsig", "KILL", *command],
    stdin=theirs if kind == "terminal" else subprocess.DEVNULL, stdout=theirs, stderr=theirs)
print(child.pid, flush=True)


def obey():
    if os.read(0, 100).strip() == b"close":
        return os.close(ours)
    while True:
        os.write(1, os.read(ours, 65536))


threading.Thread(target=obey, daemon=True).start()
os._exit(child.wait() % 256)
