"""A treeswitch controller that needs nothing of the project but its .proto.

It guards one switch against a cable or a hub that joins two of its ports. Every port sends probes. One
that hears a probe from a lower port of the same switch blocks, and all others forward. It is no
spanning tree: a loop through a second treeswitch goes unseen.

    python3 -m grpc_tools.protoc -I <the .proto's folder> --python_out=. --grpc_python_out=. treeswitch.proto
    python3 loop_guard.py /run/treeswitch/switch0.sock [--takeover]
"""
import argparse
import itertools
import queue
import struct
import sys
import threading
import time

import grpc
import treeswitch_pb2 as pb
import treeswitch_pb2_grpc

# Each round sends a batch, so this is also the heartbeat that keeps the lease.
PROBE_S = 0.25
LISTEN_S = 1
FORGET_S = 2
RETRY_S = 0.2
# Destination, source, EtherType and port. Only frames to a reserved address reach a controller.
PROBE = struct.Struct('!6s6sHH44x')
BRIDGE_GROUP = bytes.fromhex('0180c2000000')
EXPERIMENTAL = 0x88b5
ATTACH_AGAIN = (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.DEADLINE_EXCEEDED,
                grpc.StatusCode.RESOURCE_EXHAUSTED)


class LoopGuard:
    """The protocol: events and the time go in, and commands come out."""

    def __init__(self, snapshot, now):
        self.bridge = snapshot.bridge
        self.address = bytes.fromhex(self.bridge.address.replace(':', ''))
        # For each port that is up, when it may forward. One that forwards already is left alone.
        self.opens_at = {port.number: now if port.state == pb.PORT_STATE_FORWARDING else now + LISTEN_S
                         for port in snapshot.ports if port.up}
        self.looped_to = {}

    def handle(self, event, now):
        kind = event.WhichOneof('kind')
        if kind == 'bridge':
            self.bridge = event.bridge
        elif kind == 'port' and event.port.up:
            self.opens_at.setdefault(event.port.number, now + LISTEN_S)
        elif kind == 'port':
            self.opens_at.pop(event.port.number, None)
            self.looped_to.pop(event.port.number, None)
        elif kind == 'frame' and len(event.frame.frame) >= PROBE.size:
            _, source, ether_type, sender = PROBE.unpack_from(event.frame.frame)
            if (source, ether_type) == (self.address, EXPERIMENTAL) and sender < event.frame.port:
                self.opens_at[event.frame.port] = now + FORGET_S
                self.looped_to[event.frame.port] = sender

    def commands(self, now):
        yield pb.Command(set_root=pb.Root(root_id=self.bridge.id))
        for port, opens_at in self.opens_at.items():
            role, state, reason = pb.PORT_ROLE_DESIGNATED, pb.PORT_STATE_FORWARDING, 'it hears no other port'
            if now < opens_at and port in self.looped_to:
                role, state = pb.PORT_ROLE_BACKUP, pb.PORT_STATE_BLOCKING
                reason = f'it hears port {self.looped_to[port]}'
            elif now < opens_at:
                state = pb.PORT_STATE_LISTENING
            probe = PROBE.pack(BRIDGE_GROUP, self.address, EXPERIMENTAL, port)
            yield pb.Command(set_state=pb.SetState(port=port, state=state))
            yield pb.Command(set_role=pb.SetRole(port=port, role=role, reason=reason))
            yield pb.Command(send=pb.PortFrame(port=port, frame=probe))


def read_events(call, events):
    try:
        for event in call:
            events.put(event)
    except grpc.RpcError:
        pass
    events.put(None)


def attach(channel, takeover):
    """One attachment. Returns the call, once the dataplane has ended it."""
    requests, events = queue.SimpleQueue(), queue.SimpleQueue()
    requests.put(pb.AttachRequest(hello=pb.Hello(protocol='loop-guard', takeover=takeover)))
    call = treeswitch_pb2_grpc.DataplaneStub(channel).Attach(iter(requests.get, None))
    threading.Thread(target=read_events, args=(call, events), daemon=True).start()
    event = events.get()
    guard = event and LoopGuard(event.snapshot, time.monotonic())
    for number in itertools.count(1):
        if event is None:
            requests.put(None)
            return call
        # With the last event's sequence, the dataplane skips commands for a link that has changed since.
        commands = guard.commands(time.monotonic())
        batch = pb.Batch(number=number, event_sequence=event.sequence, commands=commands)
        requests.put(pb.AttachRequest(batch=batch))
        time.sleep(PROBE_S)
        while not events.empty() and (event := events.get()):
            guard.handle(event, time.monotonic())


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument('socket', help="the path of the dataplane's socket")
    parser.add_argument('--takeover', action='store_true', help='replace the controller that is attached')
    args = parser.parse_args()
    while True:
        # A new channel connects at once, where an old one would back off for longer and longer.
        with grpc.insecure_channel(f'unix:{args.socket}', [('grpc.use_local_subchannel_pool', 1)]) as channel:
            call = attach(channel, args.takeover)
        if call.code() not in ATTACH_AGAIN:
            sys.exit(f'loop_guard: {call.details()}')
        time.sleep(RETRY_S)


if __name__ == '__main__':
    try:
        main()
    except KeyboardInterrupt:
        pass
