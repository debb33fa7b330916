"""What the switches of one Python process share: one watcher, and one answer to "has it settled?"."""
import time

from mininet.clean import addCleanupCallback
from mininet.log import info

from treeswitch_processes import Watcher, stop_all

EXPLAIN_EVERY_S = 10


class Network:
    def __init__(self):
        self.switches = []
        self.watcher = None
        self.explain_at = None

    def running(self):
        return [switch for switch in self.switches if switch.dataplane]

    def ask(self, switch):
        """The watcher's answer on this switch and the whole network. Raises if a process has died."""
        running = self.running()
        self.watcher = self.watcher or Watcher()
        cables = [cable for other in running for cable in other.cables()]
        answer = self.watcher.ask(switch.name, [other.name for other in running], cables)
        for other in running:
            other.dataplane.check()
            # A controller also ends when somebody's own takes over, and that is no failure.
            if other.controller and other.name in answer['uncontrolled']:
                other.controller.check()
        return answer

    def settled(self, switch):
        waiting_for = self.ask(switch).get('waitingFor')
        now = time.monotonic()
        if waiting_for is None:
            self.explain_at = None
        elif self.explain_at is None or now >= self.explain_at:
            if self.explain_at:
                info(f'*** The tree has not settled yet: {waiting_for}\n')
            self.explain_at = now + EXPLAIN_EVERY_S
        return waiting_for is None

    def stop(self, switches):
        stop_all([process for switch in switches for process in switch.processes()])
        for switch in switches:
            switch.dataplane = switch.controller = None
        if self.watcher and not self.running():
            self.watcher.close()
            self.watcher = None


NETWORK = Network()
addCleanupCallback(lambda: NETWORK.stop(NETWORK.switches))
