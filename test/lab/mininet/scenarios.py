"""Scripts such as users write. scripts.long.js runs each in its sandbox: scenarios.py <function> <mode>."""
import functools
import json
import os
import signal
import subprocess
import sys
import threading
import time
import unittest

from mininet.link import TCLink
from mininet.net import Mininet
from mininet.node import Switch
from mininet.topolib import TreeTopo
from treeswitch import TreeSwitch, TreeswitchError
from treeswitch_processes import COMMAND, node_command

check = unittest.TestCase()


def show(switch):
    return json.loads(switch.dpctl('show --json'))


def ports(switch):
    return [port['name'] for port in show(switch)['ports']]


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        check.assertLess(time.monotonic(), deadline, 'it never happened')
        time.sleep(0.05)


def all_reached(net):
    net.waitConnected()
    check.assertEqual(net.pingAll(timeout=5), 0)


def add_host(net, number, switch, **options):
    host = net.addHost(f'h{number}')
    link = net.addLink(switch, host, **options)
    host.setIP(f'10.0.0.{number}/8')
    return link


def instances_share_two_links(net):
    region = dict(protocol='mstp', region='lab', msti1=[10, 30], msti2=20)
    s1 = net.addSwitch('s1', priority=0, msti1_priority=0, msti2_priority=0, **region)
    s2 = net.addSwitch('s2', **region)
    net.addLink(s1, s2)
    net.addLink(s1, s2, msti2_cost=100)
    add_host(net, 1, s1, vlan=20)
    add_host(net, 2, s2, vlan=20)
    net.start()
    all_reached(net)
    trees = [(each['vlans'], each['rootPort']) for each in show(s2)['instances']]
    check.assertEqual(trees, [('10,30', 's2-eth1'), ('20', 's2-eth2')])


def links_and_hosts_come_and_go(net):
    # What a script for Open vSwitch passes.
    s1 = net.addSwitch('s1', protocol='rstp', failMode='standalone', stp=True, protocols='OpenFlow13')
    add_host(net, 1, s1)
    net.start()
    pids = s1.pids()
    link = add_host(net, 2, s1)
    s1.start([])
    all_reached(net)

    # A new link that takes an old one's name is a port at once, and gets its options at the next start().
    address = net['h2'].MAC()
    net.delLink(link)
    link = net.addLink(s1, net['h2'], cost=7, addr2=address)
    net['h2'].setIP('10.0.0.2/8')
    until(lambda: net.pingAll(timeout=0.5) == 0)
    net.start()
    check.assertEqual(show(s1)['ports'][1]['cost'], 7)

    s1.detach(link.intf1)
    s1.dpctl('set remove-port s1-eth1')
    s1.start([])
    all_reached(net)

    # The switch still lists its end of a deleted host's link. An interface with an address is no port.
    net.links.remove(link)
    net.delHost(net['h2'])
    add_host(net, 3, s1, cls=TCLink, bw=10)
    net.addLink(s1, net['h3']).intf1.setIP('192.0.2.1/24')
    s1.start([])
    check.assertEqual(ports(s1), ['s1-eth1', 's1-eth3'])
    all_reached(net)
    check.assertIn('htb', s1.cmd('tc qdisc show dev s1-eth3'))
    check.assertEqual(s1.pids(), pids)


def switches_come_and_go(net):
    s1, s2 = net.addSwitch('s1', protocol='rstp'), net.addSwitch('s2', protocol='rstp', inNamespace=True)
    trunk = net.addLink(s1, s2)
    add_host(net, 1, s1)
    add_host(net, 2, s2)
    s2.stop(deleteIntfs=False)
    net.start()

    s1.detach(trunk.intf1)
    for switch in s1, s2, s1:
        switch.stop(deleteIntfs=False)
    check.assertFalse(s1.connected())
    check.assertIn('s1 dataplane: bridge', s1.dpctl('log'))
    check.assertNotIn('s2 dataplane', s1.dpctl('log'))
    net.configLinkStatus('s1', 'h1', 'down')
    net.configLinkStatus('s1', 'h1', 'up')
    for switch in s2, s1, s2:
        switch.start([])
    all_reached(net)

    # A new switch has the name of one that was deleted.
    net.links = [link for link in net.links if s2 not in (link.intf1.node, link.intf2.node)]
    net.delSwitch(s2)
    net.delHost(net['h2'])
    s2 = net.addSwitch('s2', protocol='rstp')
    net.addLink(s1, s2)
    add_host(net, 3, s2)
    s2.start([])
    s1.start([])
    check.assertCountEqual(ports(s1), ['s1-eth2', 's1-eth3'])
    all_reached(net)

    net.stop()
    again = Mininet(TreeTopo(), switch=net.switch, controller=None)
    again.start()
    all_reached(again)
    return again


def large_networks_share(net):
    switches = [net.addSwitch(f's{number}', protocol='none') for number in range(1, 16)]
    alone = net.addSwitch('s16', protocol='none', processes='per-switch')
    own = net.addSwitch('s17', protocol='examples/typescript-controller/dist/calm-tree.js')
    net.start()
    shared = switches[0].pids()
    check.assertEqual([switch.pids() for switch in switches], [shared] * 15)
    check.assertFalse({*alone.pids().values()} & {*shared.values()})
    check.assertEqual(own.pids()['dataplane'], shared['dataplane'])
    check.assertNotEqual(own.pids()['controller'], shared['controller'])

    os.kill(shared['controller'], signal.SIGKILL)
    until(lambda: switches[0].pids()['controller'] != shared['controller'])
    net.waitConnected()
    check.assertIn('the controller process of 15 switches has died', switches[3].dpctl('log'))


def attach_and_detach(net):
    s1 = net.addSwitch('s1', protocol='none')
    h1, h2 = net.addHost('h1'), net.addHost('h2')
    # The switch has no ports yet, and must outlive the thread that starts it.
    thread = threading.Thread(target=net.start)
    thread.start()
    thread.join()
    for host in h1, h2:
        s1.attach(net.addLink(s1, host, vlan=7).intf1)
        host.setIP(f'10.0.0.{host.name[1]}')
    net.waitConnected()
    check.assertEqual(net.pingAll(), 0)
    check.assertEqual({entry['vlan'] for entry in show(s1)['macTable']}, {7})
    # The machine's own stack does not answer on a port.
    s1.cmd('ip address add 10.0.0.99/32 dev lo')
    check.assertIn(' 0 received', h1.cmd('ping -c 1 -W 0.3 10.0.0.99'))
    check.assertNotIn('lladdr', h1.cmd('ip neighbour show 10.0.0.99'))

    s1.detach('s1-eth2')
    check.assertEqual(ports(s1), ['s1-eth1'])
    check.assertEqual(net.pingAll(timeout=0.2), 100)
    with check.assertRaisesRegex(TreeswitchError, 'no interface s1-eth9'):
        s1.attach('s1-eth9')
    with check.assertRaisesRegex(TreeswitchError, '5000. is no valid VLAN'):
        s1.attach(net.addLink(s1, h2, vlan=5000).intf1)


def stp_waits_for_forwarding(net):
    options = dict(protocol='stp', hello=1, max_age=6, forward_delay=4)
    # Mininet gives these two the same dpid.
    a1, b1 = net.addSwitch('a1', **options), net.addSwitch('b1', inNamespace=True, **options)
    net.addLink(a1, b1)
    net.addLink(a1, b1)
    net.addLink(net.addHost('h1'), a1)
    net.addLink(net.addHost('h2'), b1)
    net.start()
    check.assertEqual([port['state'] for port in show(b1)['ports']], ['forwarding', 'blocking', 'forwarding'])
    check.assertEqual(net.pingAll(), 0)


def takeover_and_death(net):
    s1 = net.addSwitch('s1')
    net.addLink(net.addHost('h1'), s1)
    net.start()
    own = subprocess.Popen(node_command(COMMAND, 'controller', 's1', '--protocol', 'rstp', '--takeover'))
    until(lambda: 'controller' not in s1.pids())
    net.waitConnected()
    s1.start([])
    check.assertEqual(show(s1)['protocol'], 'rstp')
    own.terminate()
    own.wait()

    os.kill(s1.pids()['dataplane'], signal.SIGKILL)
    until(lambda: 'dataplane' not in s1.pids())
    with check.assertRaisesRegex(TreeswitchError, 'the dataplane of s1 has died: it ended with SIGKILL'):
        s1.connected()
    s1.start([])
    net.waitConnected()
    check.assertEqual(show(s1)['protocol'], 'pstp')


def beside_a_kernel_bridge(net):
    s1, s2 = net.addSwitch('s1', protocol='none'), net.addSwitch('s2', cls=KernelBridge)
    net.addLink(s1, s2)
    net.addLink(net.addHost('h1'), s1)
    net.addLink(net.addHost('h2'), s2)
    net.start()
    check.assertEqual(net.pingAll(), 0)


class KernelBridge(Switch):
    """Mininet's own LinuxBridge needs brctl."""

    def start(self, controllers):
        self.cmd('ip link add', self, 'up type bridge')
        for intf in self.intfList()[1:]:
            self.cmd('ip link set', intf, 'master', self)


def refusals(net):
    with check.assertRaisesRegex(TreeswitchError, "'ospf' is neither a protocol nor a file"):
        net.addSwitch('s1', protocol='ospf')
    with check.assertRaisesRegex(TreeswitchError, "processes is 'many'. Use one of per-switch"):
        net.addSwitch('s1', processes='many')
    with check.assertRaisesRegex(TreeswitchError, "unknown option 'protocols'"):
        net.addSwitch('s1', protocols='rstp')
    s1 = net.addSwitch('s1', mac='02:00:00:00:00:aa', tag='dot1q\nlo 1')
    with check.assertRaisesRegex(TreeswitchError, 's1 and s2 both have mac='):
        net.addSwitch('s2', mac='02:00:00:00:00:AA')
    with check.assertRaisesRegex(TreeswitchError, 'Give it one word'):
        s1.start([])
    s3 = net.addSwitch('s3', protocol='package.json')
    os.environ['TREESWITCH_NODE'] = '/no/such/node'
    with check.assertRaisesRegex(TreeswitchError, 'Set TREESWITCH_NODE'):
        s3.start([])
    del os.environ['TREESWITCH_NODE']
    with check.assertRaisesRegex(TreeswitchError, 'controller of s3 did not start: .*json did not load'):
        s3.start([])
    check.assertEqual(s3.pids(), {})


if __name__ == '__main__':
    kind = functools.partial(TreeSwitch, processes=sys.argv[2])
    network = Mininet(switch=kind, controller=None, waitConnected=True)
    (globals()[sys.argv[1]](network) or network).stop()
    print('passed')
