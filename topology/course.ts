// The course's network: three switches in a triangle, from their own files, with two hosts each.
import { readConfig } from '../dataplane/config/parse.js';
import { packagePath } from '../base/package-root.js';
import { TopologyBuilder } from './builder.js';
import type { Endpoint, Topology } from './model.js';

const SWITCHES = 3;
const HOST_MAC_ENDINGS = ['03:05', '02:07', '05:03', '01:09', '07:02', '09:01'];

export function courseTopology(): Topology {
  const builder = new TopologyBuilder();
  // A trunk has the same name at both ends.
  const trunks = new Map<string, Endpoint[]>();
  let hosts = 0;
  for (let number = 0; number < SWITCHES; number++) {
    const name = `switch${number}`;
    const config = readConfig(packagePath(`configs/${name}.cfg`));
    builder.addSwitch(name, { ...config, mac: config.mac ?? `de:fe:c8:ed:0${number}:00` });
    for (const port of config.ports) {
      const end = builder.addPort(name, () => port);
      if (port.trunk) {
        trunks.set(port.name, [...(trunks.get(port.name) ?? []), end]);
      } else {
        const addresses = { mac: `de:ad:be:ef:${HOST_MAC_ENDINGS[hosts]}`, ip: `192.168.1.${hosts + 1}/24` };
        builder.addLink([builder.addHost(`host${hosts++}`, addresses), end]);
      }
    }
  }
  for (const [name, ends] of trunks) builder.addLink(ends, { name });
  return builder.build('course');
}
