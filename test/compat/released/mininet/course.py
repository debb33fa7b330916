"""The course's network: three switches in a triangle, two hosts each, two VLANs and the Poli tag.

    sudo treeswitch mn --custom examples/mininet/course.py --topo course

The pairs that can ping are host0 and host2, host1 and host4, and host3 and host5. The VLANs and the
tag's extension keep all others apart.
"""
from mininet.topo import Topo

PRIORITIES = [14, 10, 19]
# Each host's VLAN, and the end of its address, which decides its extension.
COURSE_HOSTS = [(1, '03:05'), (2, '02:07'), (1, '05:03'), (1, '01:09'), (2, '07:02'), (1, '09:01')]


class CourseTopo(Topo):
    def build(self):
        for n, priority in enumerate(PRIORITIES):
            self.addSwitch(f'switch{n}', priority=priority, tag='poli', mac=f'de:fe:c8:ed:0{n}:00')
        for n, (vlan, ending) in enumerate(COURSE_HOSTS):
            host = self.addHost(f'host{n}', ip=f'192.168.1.{n + 1}/24', mac=f'de:ad:be:ef:{ending}')
            self.addLink(host, f'switch{n // 2}', vlan=vlan)
        for a, b in [(0, 1), (1, 2), (0, 2)]:
            self.addLink(f'switch{a}', f'switch{b}')


topos = {'course': CourseTopo}
