import { readFileSync } from 'node:fs';
import { Net } from '../support/netns.js';

/** Host a, the switches s0 and s1 joined by the trunk t, and host b. */
export async function twoSwitches(t, settings, prepare = async () => {}) {
  const net = await Net.create(t);
  await net.namespace('s0', 's1');
  await net.cable('s0', 't', 's1', 't');
  const a = await net.host('a', 's0', 'p');
  const b = await net.host('b', 's1', 'p');
  await prepare(net);
  const [s0, s1] = await Promise.all(
    ['s0', 's1'].map((name, index) => net.switch(name, `${index} ${settings}\np 1\nt T\n`)),
  );
  await a.reaches(b);
  await b.reaches(a);
  return { net, a, b, s0, s1 };
}

/** The namespace s with a host on each of the named ports. The switch is left to the test. */
export async function hostsOnSwitch(t, ...ports) {
  const net = await Net.create(t);
  await net.namespace('s');
  const hosts = {};
  for (const port of ports) hosts[port] = await net.host(port, 's', `p${port}`);
  return { net, ...hosts };
}

export async function interfaceOf(net, namespace, name) {
  return JSON.parse(await net.exec(namespace, ['ip', '-json', '-details', 'link', 'show', 'dev', name]))[0];
}

/** A figure of /proc/PID/status, such as VmRSS, in MB. */
export function memoryMb(pid, field = 'VmHWM') {
  return (
    (Number(new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) * 1024) /
    1e6
  );
}
