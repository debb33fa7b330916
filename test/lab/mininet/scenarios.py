"""Scripts such as users write. scripts.long.js runs each in its sandbox: scenarios.py <function>."""
import json
import os
import subprocess
import sys
import threading
import unittest

from mininet.net import Mininet
from mininet.node import Switch
from treeswitch import TreeSwitch, TreeswitchError
from treeswitch_processes import COMMAND, node_command

check = unittest.TestCase()


def show(switch):
    return json.loads(switch.dpctl('show --json'))


def ports(switch):
    return [port['name'] for port in show(switch)['ports']]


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
    check.assertEqual(s1.cmd('cat /proc/sys/net/ipv6/conf/s1-eth1/disable_ipv6').strip(), '1')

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
    s1.controller.child.wait()
    net.waitConnected()
    check.assertEqual(show(s1)['protocol'], 'rstp')
    own.terminate()
    own.wait()

    s1.dataplane.child.kill()
    s1.dataplane.child.wait()
    with check.assertRaisesRegex(TreeswitchError, "s1's dataplane was killed by signal 9"):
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
    s1 = net.addSwitch('s1', mac='02:00:00:00:00:aa', tag='dot1q\nlo 1')
    with check.assertRaisesRegex(TreeswitchError, 's1 and s2 both have mac='):
        net.addSwitch('s2', mac='02:00:00:00:00:AA')
    with check.assertRaisesRegex(TreeswitchError, 'Give it one word'):
        s1.start([])
    s3 = net.addSwitch('s3', protocol='package.json')
    with check.assertRaisesRegex(TreeswitchError, "s3's controller ended .*package.json did not load"):
        s3.start([])
    os.environ['TREESWITCH_NODE'] = '/no/such/node'
    with check.assertRaisesRegex(TreeswitchError, 'Set TREESWITCH_NODE'):
        s3.start([])


if __name__ == '__main__':
    network = Mininet(switch=TreeSwitch, controller=None, waitConnected=True)
    globals()[sys.argv[1]](network)
    network.stop()
    print('passed')
