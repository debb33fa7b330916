// Transfers between the hosts' own stacks.
import { fileURLToPath } from 'node:url';
import { until } from '../support/processes.js';
import { PYTHON } from '../support/tools.js';

export const TRAFFIC = [PYTHON, fileURLToPath(new URL('traffic.py', import.meta.url))];

/** From host a to host b. */
export async function transfer(net, protocol, address, size) {
  const receiver = net.spawn('b', [...TRAFFIC, 'receive', protocol, address, size]);
  await until('the receiver', () => receiver.output.includes('ready'));
  const sent = (await net.exec('a', [...TRAFFIC, 'send', protocol, address, size])).trim();
  const [, received, reads] = await until('the transfer', () => /^(\w{64}) (\d+)/m.exec(receiver.output));
  return { intact: sent === received, reads: Number(reads) };
}

export async function checksumErrors(net) {
  const lines = (await net.exec('b', ['cat', '/proc/net/snmp'])).split('\n').map((line) => line.split(' '));
  return lines.flatMap((names, row) =>
    names.includes('InCsumErrors') ? Number(lines[row + 1][names.indexOf('InCsumErrors')]) : [],
  );
}

/** Gives each host the address fd00::<name>, and ends its raw socket, which would print every frame. */
export async function enableIpv6(net, ...hosts) {
  for (const host of hosts) {
    host.child.kill();
    await net.exec(host.name, ['tee', '/proc/sys/net/ipv6/conf/eth0/disable_ipv6'], { input: '0' });
    await net.ip(host.name, `address add fd00::${host.name}/64 dev eth0 nodad`);
  }
}
