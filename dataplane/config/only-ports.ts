// The course's harness names a switch's interfaces on the command line, and leaves their VLANs to the file.
import { TreeswitchError } from '../../base/error.js';
import { quote } from '../../base/text-file.js';
import { portsOf } from '../../proto/rules.js';
import type { SwitchConfig } from './config.js';

/** The switch with just these ports, in this order. With no list it is the same. */
export function withOnlyPorts(
  config: SwitchConfig,
  names: readonly string[] | undefined,
  file: string,
): SwitchConfig {
  if (!names) return config;
  const ports = names.map((name, index) => {
    if (names.indexOf(name) < index) throw new TreeswitchError(`the interface ${quote(name)} is given twice`);
    const port = config.ports.find((each) => each.name === name);
    if (port) return port;
    throw new TreeswitchError(
      `${file} has no port ${quote(name)}. Add a line with its name and its VLAN, or T for a trunk`,
    );
  });
  for (const rule of config.rules ?? []) {
    const missing = portsOf(rule).find((name) => !names.includes(name));
    if (missing)
      throw new TreeswitchError(`the rule ${rule.name} in ${file} uses ${missing}. Give that interface too`);
  }
  return { ...config, ports };
}
