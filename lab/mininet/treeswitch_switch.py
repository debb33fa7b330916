"""The Mininet switch class: a dataplane and its controller."""
import json
import socket
import subprocess
import sys
import traceback

from mininet.link import Intf
from mininet.net import Mininet
from mininet.node import Switch

from treeswitch_network import NETWORK
from treeswitch_options import TreeswitchError, address_from, bridge_line, peer_of, port_line, switch_options
from treeswitch_processes import COMMAND, node_command

DPCTL_USAGE = 'dpctl takes show [--json], set ..., trace ... or log. This is no OpenFlow switch\n'


class TreeSwitch(Switch):
    """A treeswitch. It needs no Mininet controller. docs/mininet.md lists its options and its links'."""

    def __init__(self, name, *words, **params):
        self.options = switch_options(name, words, params)
        self.batch = params.get('batch', False)
        # Each port's line of the switch file, by the name of its interface.
        self.attached = {}
        # The interfaces that we took down, and so are ours to bring up again.
        self.taken_down = set()
        super().__init__(name, **params)
        taken = {str(switch.options['mac']).lower(): switch for switch in NETWORK.switches}
        address = str(self.options.setdefault('mac', address_from(self.dpid, taken))).lower()
        if address in taken:
            super().terminate()
            raise TreeswitchError(f'{taken[address]} and {name} both have mac={address}. Give each its own')
        NETWORK.switches.append(self)

    def start(self, controllers=None):
        """Starts the switch, or gives a running one the links that it has now. See connected()."""
        NETWORK.recover()
        # As in Open vSwitch, an interface with an address is the machine's, and one that has gone is skipped.
        intfs = [intf for intf in self.intfList() if not intf.IP() and self._exists(intf)]
        lines = {intf.name: self._port_line(intf) for intf in intfs}
        config = '\n'.join([bridge_line(self.options), *lines.values()])
        self._bring_up(self.taken_down & lines.keys())
        ports = self._ports()
        if ports is None:
            self.attached = lines
        else:
            for name in self.attached.keys() - lines.keys():
                self._remove_port(name, ports)
            for name, line in lines.items():
                self._add_port(name, line, ports)
        placement = {'mode': self.options['processes'], 'networkSize': len(NETWORK.switches)}
        if self.inNamespace:
            placement['netns'] = f'/proc/{self.pid}/ns/net'
        NETWORK.pending[self] = {'name': self.name, 'config': config, 'protocol': self.options['protocol'],
                                 'placement': placement}
        if not self.batch and not _network_is_starting():
            NETWORK.start_pending()

    @classmethod
    def batchStartup(cls, switches):
        """Returns when every switch that was told to start has its controller."""
        for switch in switches:
            switch.batch = False
        NETWORK.start_pending()
        return switches

    def connected(self):
        """Whether the tree of all running treeswitches has settled. Raises if a process of theirs died."""
        return NETWORK.settled(self)

    def stop(self, deleteIntfs=True):
        """Stops the switch. Its links lose their carrier, as if its power were cut, until start()."""
        was_running = self in NETWORK.running
        NETWORK.stop([self])
        if was_running and not deleteIntfs:
            links = json.loads(self.pexec(['ip', '-json', 'link', 'show', 'up'])[0])
            self._take_down({link.get('ifname') for link in links} & self.attached.keys())
        super().stop(deleteIntfs)

    @classmethod
    def batchShutdown(cls, switches):
        NETWORK.stop(switches)
        return switches

    def terminate(self):
        if self in NETWORK.switches:
            NETWORK.remove(self)
        super().terminate()

    def attach(self, intf):
        """Makes an interface, or the one of that name, a port of the running switch."""
        if not self._exists(intf):
            raise TreeswitchError(f'{self.name} has no interface {intf} to attach. Add its link first')
        if not isinstance(intf, Intf):
            intf = self.nameToIntf.get(intf) or Intf(intf, node=self)
        NETWORK.start_pending()
        ports = self._ports()
        if ports is not None:
            self._bring_up({intf.name})
            self._add_port(intf.name, self._port_line(intf), ports)

    def detach(self, intf):
        """Takes an interface, or the one of that name, out of the running switch."""
        NETWORK.start_pending()
        ports = self._ports() or []
        if str(intf) in ports:
            self._remove_port(str(intf), ports)
            self._take_down({str(intf)})

    def dpctl(self, *args):
        """Runs `treeswitch show`, `set` or `trace` on this switch, or gives its log. Returns the text."""
        NETWORK.start_pending()
        command, *rest = ' '.join(map(str, args)).split() or ['']
        if command == 'log':
            return ''.join(f'{line}\n' for line in NETWORK.call('log', self.name))
        if command not in ('show', 'set', 'trace'):
            return DPCTL_USAGE
        if self not in NETWORK.running:
            return f'{self.name} is stopped\n'
        return subprocess.run(node_command(COMMAND, command, self.name, *rest), stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding='utf-8').stdout

    def pids(self):
        """The process IDs of its 'dataplane' and its 'controller', as far as those run."""
        return NETWORK.call('pids', self.name)

    def cables(self):
        """[switch, port, switch, port] for each port that leads to a port of a running treeswitch."""
        pairs = [(intf, peer_of(intf)) for intf in self.intfList() if intf.name in self.attached]
        return [[self.name, intf.name, peer.node.name, peer.name] for intf, peer in pairs
                if peer and peer.node in NETWORK.running and peer.name in peer.node.attached]

    def _ports(self):
        """The names of the dataplane's ports, which `treeswitch set` may have changed, or None."""
        return NETWORK.call('ports', self.name) if self in NETWORK.running else None

    def _add_port(self, name, line, ports):
        if name in ports and self.attached.get(name) == line:
            return
        self._remove_port(name, ports)
        self._change(type='add-port', line=line)
        self.attached[name] = line

    def _remove_port(self, name, ports):
        if name in ports:
            self._change(type='remove-port', name=name)
        self.attached.pop(name, None)

    def _change(self, **change):
        try:
            NETWORK.call('configure', self.name, change)
        except TreeswitchError as error:
            raise TreeswitchError(f'{self.name}: {error}') from None

    def _port_line(self, intf):
        peer = peer_of(intf)
        return port_line(intf, peer_is_ours=peer is not None and isinstance(peer.node, TreeSwitch))

    def _exists(self, intf):
        if self.inNamespace:
            return self.pexec(['ip', 'link', 'show', 'dev', str(intf)])[2] == 0
        try:
            return socket.if_nametoindex(str(intf)) > 0
        except OSError:
            return False

    def _bring_up(self, names):
        for name in names:
            self.pexec(['ip', 'link', 'set', 'dev', name, 'up'])
        self.taken_down -= names

    def _take_down(self, names):
        for name in names:
            self.pexec(['ip', 'link', 'set', 'dev', name, 'down'])
        self.taken_down |= names


def _network_is_starting():
    """Mininet.start() ends with batchStartup(), but tells only the switches that it built from a Topo."""
    return any(frame.f_code is Mininet.start.__code__ for frame, _ in traceback.walk_stack(sys._getframe()))
