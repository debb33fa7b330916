// Writes a switch file that parses back to the same configuration.
import { ALL_VLANS, DEFAULT_SWITCH, type PortConfig, type SwitchConfig, trunkPort } from './config.js';
import { portInstanceWords, regionWords } from './region.js';
import { formatRuleLine } from './rule-line.js';
import { formatVlans } from './vlan-list.js';

type Value = string | number | boolean | undefined;

export function formatConfig(config: SwitchConfig): string {
  const bridge = [
    config.priority,
    `protocol=${config.protocol}`,
    `tag=${config.tag}`,
    ...option('mac', config.mac),
    ...option('hello', config.helloS, DEFAULT_SWITCH.helloS),
    ...option('max-age', config.maxAgeS, DEFAULT_SWITCH.maxAgeS),
    ...option('forward-delay', config.forwardDelayS, DEFAULT_SWITCH.forwardDelayS),
    ...option('ageing', config.ageingS, DEFAULT_SWITCH.ageingS),
    ...option('fast-path', config.fastPath),
    ...(config.region ? regionWords(config.region) : []),
  ];
  const rules = (config.rules ?? []).map((rule) => `rule ${formatRuleLine(rule)}`);
  return [bridge.join(' '), ...config.ports.map(formatPortLine), ...rules, ''].join('\n');
}

export function formatPortLine(port: PortConfig): string {
  const defaults = trunkPort(port.name);
  const mode = port.trunk
    ? [
        'T',
        ...option('vlans', formatVlans(port.vlans), formatVlans(ALL_VLANS)),
        ...option('native', port.untaggedVlan, 0),
      ]
    : [port.untaggedVlan];
  return [
    port.name,
    ...mode,
    ...option('cost', port.cost, defaults.cost),
    ...option('priority', port.priority, defaults.priority),
    ...option('edge', port.edge),
    ...option('link', port.link),
    ...option('bpdu-guard', port.bpduGuard, defaults.bpduGuard),
    ...portInstanceWords(port),
  ].join(' ');
}

function option(key: string, value: Value, usual?: Value): string[] {
  if (value === usual) return [];
  return [`${key}=${typeof value === 'boolean' ? (value ? 'yes' : 'no') : value}`];
}
