#!/usr/bin/env python3
"""A small, whole spanning tree that passes `treeswitch conform`. Its frames are 802.1D configuration BPDUs.

One rule keeps it from looping: when a bridge's view of the tree changes, its ports to other bridges stop
forwarding until the view has been calm for a while, by when every neighbour has heard of it.
"""
from treeswitch_controller import DEFAULT_COST, Bpdu, Controller, Vector, decode, encode, run

HELLO_MS = 2000
# News goes out at once, but no more often than this.
NEWS_MS = 100
FORGET_MS = 6500
CALM_MS = 4000
# The message age counts hops, so that word of a root that has died cannot circle for ever.
MAX_HOPS = 40


def same_bridge(a, b):
    """Whether two bridge IDs have one address, whatever the priority was at the time."""
    return a[5:] == b[5:]


class CalmTree(Controller):
    def on_snapshot(self, snapshot):
        # By port number: the best BPDU on its segment, and when that expires.
        self.heard = {}
        self.edges = {port.number for port in snapshot.ports if port.edge}
        self.view = None
        self.sent_ms = self.now_ms - NEWS_MS
        for last in snapshot.heard:
            self.on_frame(last.port, last.frame, last.age_ms)

    def on_port(self, port):
        if not port.up:
            self.heard.pop(port.number, None)
        if port.edge:
            self.edges.add(port.number)
        else:
            self.edges.discard(port.number)

    def on_frame(self, port, frame, age_ms=0):
        bpdu = decode(frame)
        if not isinstance(bpdu, Bpdu) or not self.ports[port].up:
            return
        self.edges.discard(port)
        if port in self.heard:
            old, new = self.heard[port][0].vector, bpdu.vector
            same_sender = same_bridge(old.bridge_id, new.bridge_id) and old.port_id == new.port_id
            # Worse news counts only from the port that gave the better.
            if old < new and not same_sender:
                return
        if bpdu.message_age_s < MAX_HOPS:
            self.heard[port] = (bpdu, self.now_ms - age_ms + FORGET_MS)
        else:
            self.heard.pop(port, None)

    def update(self):
        self.heard = {port: entry for port, entry in self.heard.items() if entry[1] > self.now_ms}
        self.elect()
        roles = {port.number: self.role_of(port) for port in self.ports.values() if port.up}
        towards_bridges = [(self.ports[n].id, role) for n, role in roles.items() if n not in self.edges]
        view = (self.bridge.id, self.root_id, self.cost, towards_bridges)
        if view != self.view:
            self.view = view
            self.calm_ms = self.now_ms + CALM_MS
            self.send_ms = self.sent_ms + NEWS_MS
        self.set_ports(roles)
        if self.now_ms >= self.send_ms:
            self.send_bpdus(roles)
        deadlines = [self.send_ms, self.calm_ms, *(until_ms for _, until_ms in self.heard.values())]
        self.wake_at(min(time_ms for time_ms in deadlines if time_ms > self.now_ms))

    def elect(self):
        """Tuples compare field by field, which is the order of the tie-breaks."""
        paths = [(self.bridge.id, 0, self.bridge.id, 0, 0, 0)]
        for number, (bpdu, _) in self.heard.items():
            port, (root_id, cost, sender, sender_port) = self.ports[number], bpdu.vector
            if not same_bridge(sender, self.bridge.id):
                cost += port.cost or DEFAULT_COST
                paths.append((root_id, cost, sender, sender_port, port.id, number))
        self.root_id, self.cost, *_, self.root_port = min(paths)

    def offer_on(self, port):
        return Vector(self.root_id, self.cost, self.bridge.id, port.id)

    def role_of(self, port):
        if port.number == self.root_port:
            return 'root'
        rival = self.heard[port.number][0].vector if port.number in self.heard else None
        if rival is None or self.offer_on(port) <= rival:
            return 'designated'
        return 'backup' if same_bridge(rival.bridge_id, self.bridge.id) else 'alternate'

    def set_ports(self, roles):
        self.set_root(self.root_id, self.cost, self.root_port)
        for number, role in roles.items():
            self.set_role(number, role)
            if role not in ('root', 'designated'):
                self.set_state(number, 'blocking')
            else:
                calm = number in self.edges or self.now_ms >= self.calm_ms
                self.set_state(number, 'forwarding' if calm else 'listening')

    def send_bpdus(self, roles):
        hops = self.heard[self.root_port][0].message_age_s + 1 if self.root_port else 0
        for number, role in roles.items():
            # With no word of changes elsewhere, an address that may have moved has to be forgotten soon.
            if number not in self.edges:
                self.flush(number, idle_ms=CALM_MS)
            if role == 'designated':
                offer = self.offer_on(self.ports[number])
                bpdu = Bpdu(offer, hops, MAX_HOPS, HELLO_MS / 1000, CALM_MS / 1000)
                self.send(number, encode(self.bridge.address, bpdu))
        self.sent_ms = self.now_ms
        self.send_ms = self.now_ms + HELLO_MS


if __name__ == '__main__':
    run(CalmTree)
