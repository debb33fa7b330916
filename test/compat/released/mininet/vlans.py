"""A script of your own: two VLANs over a pair of parallel trunks, and the loss of the better trunk.

    sudo PYTHONPATH="$(dirname "$(treeswitch mn --plugin-path)")" /usr/bin/python3 -B vlans.py
"""
import sys

from mininet.log import output, setLogLevel
from mininet.net import Mininet
from treeswitch import TreeSwitch


def main():
    net = Mininet(switch=TreeSwitch, controller=None, waitConnected=True)
    try:
        s1 = net.addSwitch('s1', protocol='rstp', priority=4096)
        s2 = net.addSwitch('s2', protocol='rstp')
        better = net.addLink(s1, s2, vlans=[10, 20], cost=100)
        net.addLink(s1, s2, vlans=[10, 20], cost=200)
        red = [net.addHost('h1'), net.addHost('h2')]
        blue = [net.addHost('h3'), net.addHost('h4')]
        for vlan, hosts in [(10, red), (20, blue)]:
            for host, switch in zip(hosts, [s1, s2]):
                net.addLink(host, switch, vlan=vlan)
        net.start()
        lost = net.ping(red) + net.ping(blue)

        better.intf1.ifconfig('down')
        net.waitConnected()
        output(s2.dpctl('show'))
        return lost + net.ping(red) + net.ping(blue)
    finally:
        net.stop()


if __name__ == '__main__':
    setLogLevel('output')
    sys.exit(1 if main() else 0)
