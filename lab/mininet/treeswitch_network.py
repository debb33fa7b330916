"""What the switches of one Python process share: one manager, and one answer to "has it settled?"."""
import time

from mininet.clean import addCleanupCallback
from mininet.log import info

from treeswitch_processes import Manager

EXPLAIN_EVERY_S = 10
PROGRESS_EVERY_S = 0.5
# Mininet asks one switch after another. No command can have changed the network in so short a gap.
SWEEP_GAP_S = 0.001


class Network:
    def __init__(self):
        self.switches = []
        # The switches that were told to start, and wait for the rest of their batch, with their specs.
        self.pending = {}
        self.running = set()
        self.manager = None
        self.explain_at = None
        self.progress_at = 0
        self.verdict, self.verdict_at, self.told = False, 0, set()

    def call(self, method, *args, **options):
        self.manager = self.manager or Manager()
        return self.manager.call(method, *args, **options)

    def recover(self):
        """Makes way for a new manager, if the last was killed and took its switches with it."""
        if self.manager and not self.manager.alive():
            self.close()

    def start_pending(self):
        batch, self.pending = self.pending, {}
        if batch:
            self.progress_at = time.monotonic() + PROGRESS_EVERY_S
            self.call('start', list(batch.values()), on_progress=self._show_progress)
            self.running.update(batch)

    def settled(self, switch):
        self.start_pending()
        if switch in self.told or time.monotonic() - self.verdict_at > SWEEP_GAP_S:
            self.verdict = bool(self.running) and self._ask_settled()
            self.told = set()
        self.told.add(switch)
        self.verdict_at = time.monotonic()
        return self.verdict

    def stop(self, switches):
        self.recover()
        for switch in switches:
            self.pending.pop(switch, None)
        self.running.difference_update(switches)
        if self.manager:
            self.call('stop', [switch.name for switch in switches])

    def remove(self, switch):
        self.stop([switch])
        self.switches.remove(switch)
        if not self.switches:
            self.close()
        elif self.manager:
            self.call('forget', switch.name)

    def close(self):
        if self.manager:
            self.manager.close()
        self.manager = None
        self.running.clear()

    def _ask_settled(self):
        running = [switch for switch in self.switches if switch in self.running]
        cables = [cable for switch in running for cable in switch.cables()]
        waiting_for = self.call('waitingFor', [switch.name for switch in running], cables)
        now = time.monotonic()
        if waiting_for is None:
            self.explain_at = None
        elif self.explain_at is None or now >= self.explain_at:
            if self.explain_at:
                info(f'*** The tree has not settled yet: {waiting_for}\n')
            self.explain_at = now + EXPLAIN_EVERY_S
        return waiting_for is None

    def _show_progress(self, step, done, total):
        if total > 1 and time.monotonic() >= self.progress_at:
            self.progress_at = time.monotonic() + PROGRESS_EVERY_S
            info(f'\n*** {step} {done}/{total}')


NETWORK = Network()
addCleanupCallback(NETWORK.close)
