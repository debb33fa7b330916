#!/usr/bin/env python3
"""Your spanning tree. README.md has the steps, and treeswitch_controller.py all that you can call.

    python3 -m unittest -f                                     # the steps, up to the first that fails
    treeswitch sim ring:3 --protocol ./controller.py --events  # watch it; print() shows here too
    treeswitch conform ./controller.py                         # grade it
"""
import treeswitch_controller as ts

HELLO_MS = 2000


class SpanningTree(ts.Controller):
    def on_snapshot(self, snapshot):
        # By port number: the best ts.Vector that the port has heard.
        self.heard = {}
        self.on_tick()

    def on_tick(self):
        # Step 1: for each of self.ports.values() that is up, make
        #   ts.Vector(root_id, root_path_cost, self.bridge.id, port.id)
        # and self.send(port.number, ts.encode(self.bridge.address, ts.Bpdu(vector))).
        # Step 3: send on designated ports only.
        # Step 5: count hops in the Bpdu's message_age_s, and believe none that has come too far.
        self.wake_at(self.now_ms + HELLO_MS)

    def on_frame(self, port, frame):
        bpdu = ts.decode(frame)
        if not isinstance(bpdu, ts.Bpdu):
            return
        # Step 2: keep bpdu.vector in self.heard[port]. Vectors compare with `<`, and the lesser is better.
        # Step 4: on a hub, a worse vector replaces a better one only if the same port sent both.
        # Step 5: note self.now_ms too.

    def on_port(self, port):
        # Step 5: a port that is not up has heard nothing.
        pass

    def update(self):
        # This follows every event.
        # Step 1: self.set_root(root_id, root_path_cost, root_port). Alone, that is self.bridge.id, 0 and 0.
        # Step 2: choose the best of what was heard, after adding `port.cost or ts.DEFAULT_COST`.
        # Step 3: self.set_state(port.number, 'forwarding' or 'blocking').
        # Step 4: break ties, and take no path that this bridge itself has offered.
        # Step 5: first forget what has not been repeated for three hellos.
        # Step 6: keep a port 'listening' for a while before it forwards, and self.flush() old addresses.
        pass


if __name__ == '__main__':
    ts.run(SpanningTree)
