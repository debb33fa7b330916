"""Makes Mininet 2.3.0's `iperf` end with iperf 2.1, as Debian 12 pairs them. It hangs on any switch.

Mininet probes the server with telnet, and after the real run waits for the server's second report. But
iperf 2.1 reports nothing for a connection that carried no data. A probe that is a tiny run of iperf
itself gets its report from every version.
"""
import time

import mininet.net

TRIES = 40
RETRY_S = 0.25


def wait_for_iperf(client, server, port):
    for _ in range(TRIES):
        said = client.cmd('LC_ALL=C iperf -n 128K -p', port, '-c', server)
        if 'refused' not in said:
            return 'failed' not in said and '/sec' in said
        time.sleep(RETRY_S)
    return False


def mend_iperf():
    # Only iperf() calls this function by way of mininet.net.
    if mininet.net.VERSION == '2.3.0':
        mininet.net.waitListening = wait_for_iperf
