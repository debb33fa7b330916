"""The Mininet switch class: one dataplane process and one controller process."""
import json
import subprocess
import time

from mininet.link import Intf
from mininet.node import Switch

from treeswitch_network import NETWORK
from treeswitch_options import TreeswitchError, address_from, bridge_line, peer_of, port_line, switch_options
from treeswitch_processes import COMMAND, Process, new_log, node_command, read_log

POLL_S = 0.05
START_TIMEOUT_S = 120
DPCTL_USAGE = 'dpctl takes show [--json], set ..., trace ... or log. This is no OpenFlow switch\n'


class TreeSwitch(Switch):
    """A treeswitch. It needs no Mininet controller. docs/mininet.md lists its options and its links'."""

    def __init__(self, name, *words, **params):
        self.options = switch_options(name, words, params)
        self.batch = params.get('batch', False)
        self.dataplane = self.controller = None
        self.attached = set()
        self.powered_off = []
        super().__init__(name, **params)
        taken = {str(switch.options['mac']).lower(): switch for switch in NETWORK.switches}
        address = str(self.options.setdefault('mac', address_from(self.dpid, taken))).lower()
        if address in taken:
            super().terminate()
            raise TreeswitchError(f'{taken[address]} and {name} both have mac={address}. Give each its own')
        self.log = new_log()
        NETWORK.switches.append(self)

    def start(self, controllers=None):
        """Starts the switch, unless it runs already. The tree settles later: see connected()."""
        if self.dataplane and all(process.alive() for process in self.processes()):
            return
        NETWORK.stop([self])
        intfs = [intf for intf in self.intfList() if intf.name != 'lo']
        file = '\n'.join([bridge_line(self.options), *map(self._port_line, intfs)])
        self._silence_kernel(intfs)
        self._set_links(self.powered_off, 'up')
        self.powered_off = []
        self.attached = {intf.name for intf in intfs}
        self.dataplane = Process(self, 'dataplane', ['/dev/stdin', '--name', self.name], file)
        if not self.batch:
            self.batchStartup([self])

    @classmethod
    def batchStartup(cls, switches):
        """Gives each started dataplane its controller, and returns when all of those are attached."""
        try:
            for switch in switches:
                switch.batch = False
                switch._start_controller()
            for switch in switches:
                switch._await('controller', lambda answer: switch.name not in answer['uncontrolled'])
        except TreeswitchError:
            NETWORK.stop(switches)
            raise
        return switches

    def connected(self):
        """Whether the tree of all running treeswitches has settled. Raises if a process of theirs died."""
        return bool(NETWORK.running()) and NETWORK.settled(self)

    def stop(self, deleteIntfs=True):
        """Stops the switch. Its links lose their carrier, as if its power were cut, until start()."""
        if self.dataplane and not deleteIntfs:
            links = json.loads(self.pexec(['ip', '-json', 'link', 'show', 'up'])[0])
            self.powered_off = [link['ifname'] for link in links if link.get('ifname') in self.attached]
        NETWORK.stop([self])
        self._set_links(self.powered_off, 'down')
        super().stop(deleteIntfs)

    @classmethod
    def batchShutdown(cls, switches):
        NETWORK.stop(switches)
        return switches

    def terminate(self):
        if self in NETWORK.switches:
            NETWORK.stop([self])
            NETWORK.switches.remove(self)
            self.log.close()
        super().terminate()

    def attach(self, intf):
        """Makes an interface, or the one of that name, a port of the running switch."""
        if self.pexec(['ip', 'link', 'show', 'dev', str(intf)])[2] != 0:
            raise TreeswitchError(f'{self.name} has no interface {intf} to attach. Add its link first')
        if not isinstance(intf, Intf):
            intf = self.nameToIntf.get(intf) or Intf(intf, node=self)
        if not self.dataplane:
            return
        line = self._port_line(intf)
        self.detach(intf)
        self._silence_kernel([intf])
        self._set_links([intf.name], 'up')
        self._change('add-port', *line.split())
        self.attached.add(intf.name)

    def detach(self, intf):
        """Takes an interface, or the one of that name, out of the running switch."""
        if self.dataplane and str(intf) in self.attached:
            self._change('remove-port', intf)
            self.attached.remove(str(intf))
            self._set_links([str(intf)], 'down')

    def dpctl(self, *args):
        """Runs `treeswitch show`, `set` or `trace` on this switch, or gives its log. Returns the text."""
        command, *rest = ' '.join(map(str, args)).split() or ['']
        if command == 'log':
            return read_log(self.log)
        if command not in ('show', 'set', 'trace'):
            return DPCTL_USAGE
        return self._run(command, *rest).stdout if self.dataplane else f'{self.name} is stopped\n'

    def processes(self):
        return [process for process in (self.controller, self.dataplane) if process]

    def cables(self):
        """[switch, port, switch, port] for each port that leads to a port of a running treeswitch."""
        pairs = [(intf, peer_of(intf)) for intf in self.intfList() if intf.name in self.attached]
        return [[self.name, intf.name, peer.node.name, peer.name] for intf, peer in pairs
                if peer and isinstance(peer.node, TreeSwitch)
                and peer.node.dataplane and peer.name in peer.node.attached]

    def _start_controller(self):
        if not self.controller:
            self._await('dataplane', lambda answer: answer['answers'])
            self.controller = Process(self, 'controller', [self.name, '--protocol', self.options['protocol']])

    def _await(self, role, ready):
        deadline = time.monotonic() + START_TIMEOUT_S
        while not ready(NETWORK.ask(self)):
            if time.monotonic() > deadline:
                raise TreeswitchError(f"{self.name}'s {role} did not start in {START_TIMEOUT_S} s. "
                                      f'Its log:\n{read_log(self.log)}')
            time.sleep(POLL_S)

    def _port_line(self, intf):
        peer = peer_of(intf)
        return port_line(intf, peer_is_ours=peer is not None and isinstance(peer.node, TreeSwitch))

    def _silence_kernel(self, intfs):
        """Keeps the machine's own stack from sending IPv6, and from answering ARP, on ports."""
        settings = ('net/ipv6/conf/{}/disable_ipv6=1', 'net/ipv4/conf/{}/arp_ignore=8')
        if intfs:
            self.pexec(['sysctl', '-qew', *(setting.format(intf) for intf in intfs for setting in settings)])

    def _set_links(self, names, state):
        for name in names:
            self.pexec(['ip', 'link', 'set', 'dev', name, state])

    def _run(self, command, *args):
        return subprocess.run(node_command(COMMAND, command, self.name, *args), stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding='utf-8')

    def _change(self, *args):
        done = self._run('set', *args)
        if done.returncode != 0:
            raise TreeswitchError(f'{self.name}: {done.stdout.strip()}')
