"""Adds every option of a switch and a link to the course topology, and prints the resulting settings."""
import json

from course import CourseTopo
from mininet.net import Mininet
from treeswitch import TreeSwitch, TreeswitchError

BRIDGE = ('configuredProtocol', 'tag', 'priority', 'address', 'helloS', 'maxAgeS', 'forwardDelayS', 'ageingS')
PORT = ('id', 'trunk', 'vlans', 'untaggedVlan', 'cost', 'adminEdge', 'bpduGuard', 'pointToPoint')

net = Mininet(topo=CourseTopo(), switch=TreeSwitch, controller=None)
try:
    s1 = net.addSwitch('s1', protocol='rstp', tag='poli', priority=4096, mac='02:00:00:00:00:09',
                       hello=1, max_age=10, forward_delay=8, ageing=60)
    s2 = net.addSwitch('s2')
    net.addLink(s1, s2, vlans=[10, 20], native=10, cost=7, priority=16, link_type='shared')
    net.addLink(s1, net.addHost('h1'), vlan=20, edge=False, bpdu_guard=True)
    net.addLink(s2, net.addHost('h2'))
    net.start()
    for switch in (s1, s2, net['switch0']):
        status = json.loads(switch.dpctl('show', '--json'))
        print(switch, *(f'{key}={status[key]}' for key in BRIDGE))
        for port in status['ports']:
            print(port['name'], *(f'{key}={port[key]}' for key in PORT))
    try:
        net.addSwitch('s3', protocol='no-such-protocol')
    except TreeswitchError:
        print('a wrong option raises TreeswitchError')
finally:
    net.stop()
