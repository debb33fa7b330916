"""The two ends of a TCP or UDP transfer, through the kernel's own stack with its default offloads.

  traffic.py receive tcp|udp ADDRESS BYTES     prints "ready", then the digest and the count of reads
  traffic.py send tcp|udp ADDRESS BYTES        prints the digest
"""
import hashlib
import random
import socket
import sys

PORT, UDP_SEGMENT, DATAGRAM_BYTES, TIMEOUT_S = 5001, 103, 1360, 60

role, protocol, address, size = sys.argv[1:]
size = int(size)
end = socket.socket(socket.AF_INET6 if ":" in address else socket.AF_INET,
                    socket.SOCK_STREAM if protocol == "tcp" else socket.SOCK_DGRAM)
end.settimeout(TIMEOUT_S)

if role == "send":
    data = random.Random(size).randbytes(size)
    if protocol == "udp":
        end.setsockopt(socket.SOL_UDP, UDP_SEGMENT, DATAGRAM_BYTES)
    end.connect((address, PORT))
    end.sendall(data)
    print(hashlib.sha256(data).hexdigest())
else:
    end.bind((address, PORT))
    if protocol == "tcp":
        end.listen()
    print("ready", flush=True)
    if protocol == "tcp":
        end = end.accept()[0]
        end.settimeout(TIMEOUT_S)
    digest, reads = hashlib.sha256(), 0
    while size > 0 and (chunk := end.recv(1 << 20)):
        digest.update(chunk)
        size -= len(chunk)
        reads += 1
    print(digest.hexdigest(), reads)
