"""Starts Mininet's tree and prints what that took, as JSON: mininet_tree.py treeswitch|ovs DEPTH REST_S

groups/mininet.js runs it as process 1 of private namespaces, so every process in sight is its own, and its
end removes the network sooner than Mininet could.
"""
import contextlib
import functools
import glob
import json
import os
import re
import signal
import subprocess
import sys
import time

from mininet.net import Mininet
from mininet.node import OVSBridge
from mininet.topolib import TreeTopo

IDLE_S = 10
PINGS = 500


def treeswitch():
    from treeswitch import TreeSwitch
    return TreeSwitch, {os.path.basename(os.environ['TREESWITCH_NODE'])}


def ovs():
    os.environ.update(OVS_RUNDIR='/run', OVS_LOGDIR='/run', OVS_DBDIR='/run')
    subprocess.run(['ovsdb-tool', 'create', '/run/conf.db'], check=True)
    subprocess.Popen(['ovsdb-server', '/run/conf.db', '--remote=punix:/run/db.sock', '-voff'])
    subprocess.run(['ovs-vsctl', '--retry', '--no-wait', 'init'], check=True)
    subprocess.Popen(['ovs-vswitchd', '-voff'])
    return functools.partial(OVSBridge, datapath='user'), {'ovs-vswitchd', 'ovsdb-server'}


def footprint(programs):
    """The PSS in MB, and the processor seconds so far, of the processes that run these programs."""
    megabytes = seconds = 0
    for process in glob.glob('/proc/[0-9]*'):
        with contextlib.suppress(OSError):
            if os.path.basename(os.readlink(f'{process}/exe')) not in programs:
                continue
            with open(f'{process}/smaps_rollup') as rollup, open(f'{process}/stat') as stat:
                megabytes += next(int(line.split()[1]) for line in rollup if line.startswith('Pss:')) / 1024
                ticks = stat.read().rpartition(')')[2].split()[11:13]
                seconds += sum(map(int, ticks)) / os.sysconf('SC_CLK_TCK')
    return megabytes, seconds


def kill_controllers(net):
    """Kills the root's controller process while pings cross the tree."""
    pinger = net.hosts[0].popen(['ping', '-q', '-c', str(PINGS), '-i', '0.01', net.hosts[-1].IP()], text=True)
    time.sleep(0.5)
    os.kill(net.switches[0].pids()['controller'], signal.SIGKILL)
    received = int(re.search(r'(\d+) received', pinger.communicate()[0])[1])
    expired = sum('lease ran out' in switch.dpctl('log') for switch in net.switches)
    return {'pingsLostInRestart': PINGS - received, 'leasesLost': expired}


def main(contender, depth, rest_s):
    switch, programs = {'treeswitch': treeswitch, 'ovs': ovs}[contender]()
    net = Mininet(topo=TreeTopo(depth=int(depth)), switch=switch, controller=None)
    began = time.monotonic()
    net.start()
    while ' 1 received' not in net.hosts[0].cmd('ping -c 1 -W 0.2', net.hosts[-1].IP()):
        pass
    start_s = time.monotonic() - began
    time.sleep(float(rest_s))
    before = footprint(programs)[1]
    time.sleep(IDLE_S)
    megabytes, after = footprint(programs)
    figures = {'switches': len(net.switches), 'startS': start_s,
               'megabytes': megabytes, 'idlePercent': 100 * (after - before) / IDLE_S}
    if contender == 'treeswitch':
        figures.update(kill_controllers(net))
    print(json.dumps({key: round(value, 1) for key, value in figures.items()}), flush=True)
    os._exit(0)


if __name__ == '__main__':
    main(*sys.argv[1:])
