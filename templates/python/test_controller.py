"""The steps of README.md. Run them with: python3 -m unittest -f"""
import json
import os
import subprocess
import unittest

from controller import SpanningTree
from treeswitch_controller import Bpdu, Vector, decode, encode

CONTROLLER = os.path.join(os.path.dirname(os.path.abspath(__file__)), 'controller.py')
# The treeswitch that wrote this folder. On another machine, the one on the PATH is used.
WRITTEN_BY = '<treeswitch>'
TREESWITCH = ['node', WRITTEN_BY] if os.path.exists(WRITTEN_BY) else ['treeswitch']

OWN_ID = '8000.020000000001'
ROOT = '1000.020000000009'
NEIGHBOUR = '2000.020000000005'


class Switch:
    """One switch with three ports, each of cost 10, that remembers what its controller has commanded."""

    def __init__(self):
        self.controller = SpanningTree()
        self.now_ms, self.root, self.sent = 0, None, []
        self.states = {number: 'blocking' for number in (1, 2, 3)}
        bridge = dict(name='s1', id=OWN_ID, priority=0x8000, address='02:00:00:00:00:01', protocol='stp',
                      tag='dot1q', helloS=2, maxAgeS=20, forwardDelayS=15, ageingS=300)
        ports = [dict(number=n, name=f'eth{n}', address=f'02:00:00:00:01:0{n}', id=0x8000 + n, cost=10,
                      up=True, adminEdge=False, autoEdge=True, bpduGuard=False, pointToPoint=True, edge=False,
                      state='blocking', role='disabled', reason='', problem='') for n in self.states]
        self.tell(type='snapshot', snapshot=dict(bridge=bridge, ports=ports, heard=[], previousProtocol=''))

    def tell(self, **event):
        step = self.controller.handle(event, self.now_ms)
        self.deadline_ms = step['deadlineMs']
        for command in step['commands']:
            if command['type'] == 'state':
                self.states[command['port']] = command['state']
            elif command['type'] == 'root':
                self.root = (command['rootId'], command['rootPathCost'], command['rootPort'])
            elif command['type'] == 'send':
                self.sent.append((command['port'], decode(bytes.fromhex(command['frame']))))

    def run(self, seconds, neighbours=None):
        """Lets time pass, while the neighbours repeat their vectors: {port: vector}."""
        for _ in range(seconds):
            for port, vector in (neighbours or {}).items():
                self.tell(type='frame', port=port, frame=encode('02:00:00:00:00:09', Bpdu(vector)).hex())
            end_ms = self.now_ms + 1000
            while self.deadline_ms is not None and self.deadline_ms <= end_ms and self.now_ms < end_ms:
                self.now_ms = max(self.deadline_ms, self.now_ms + 1)
                self.tell(type='tick')
            self.now_ms = end_ms

    def offers(self, neighbours=None):
        """The vectors that it sends once it has had time to settle, by port."""
        self.run(40, neighbours)
        self.sent = []
        self.run(2, neighbours)
        return {port: bpdu.vector for port, bpdu in self.sent if isinstance(bpdu, Bpdu)}


class Steps(unittest.TestCase):
    def test_1_alone_it_is_the_root_and_says_so(self):
        switch = Switch()
        self.assertEqual(switch.offers(), {n: Vector(OWN_ID, 0, OWN_ID, 0x8000 + n) for n in (1, 2, 3)})
        self.assertEqual(switch.root, (OWN_ID, 0, 0))

    def test_2_it_elects_a_better_root_by_the_cheapest_path(self):
        switch = Switch()
        offers = switch.offers({1: Vector(ROOT, 30, NEIGHBOUR, 0x8001), 2: Vector(ROOT, 0, ROOT, 0x8001)})
        self.assertEqual(switch.root, (ROOT, 10, 2))
        self.assertEqual(offers.get(3), Vector(ROOT, 10, OWN_ID, 0x8003))

    def test_3_it_blocks_the_second_way_to_the_root(self):
        switch = Switch()
        offers = switch.offers({1: Vector(ROOT, 0, ROOT, 0x8001), 2: Vector(ROOT, 10, NEIGHBOUR, 0x8001)})
        self.assertEqual(switch.states, {1: 'forwarding', 2: 'blocking', 3: 'forwarding'})
        self.assertEqual(list(offers), [3], 'only a designated port sends')

    def test_4_it_breaks_every_tie(self):
        self.conform('election-priority election-address path-cost receiving-cost unset-cost tie-bridge-id '
                     'tie-designated tie-port-id tie-own-port-id hub self-loop')

    def test_5_it_fails_over(self):
        self.conform('link-failure link-repair root-failure root-failure-mesh silent-failure')

    def test_6_it_never_loops_and_frames_follow_the_tree(self):
        self.conform('priority-change cost-change controller-restart no-loop-at-start no-loop-on-change '
                     'stale-addresses random-networks random-failures')

    def conform(self, cases):
        command = [*TREESWITCH, 'conform', CONTROLLER, *cases.split(), '--json']
        for case in json.loads(subprocess.run(command, stdout=subprocess.PIPE).stdout)['cases']:
            if not case['passed']:
                self.fail(f'{case["rule"]}: {case["reason"]}\n'
                          f'Try: treeswitch conform ./controller.py {case["name"]} --save failures')
