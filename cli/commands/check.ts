import { Command } from 'commander';
import { isAdminEdge, type RegionConfig, type SwitchConfig } from '../../dataplane/config/config.js';
import { readConfig } from '../../dataplane/config/parse.js';
import { describeRegion, portInstanceWords } from '../../dataplane/config/region.js';
import { wordsOfRule } from '../../dataplane/config/rule-line.js';
import { formatVlans } from '../../dataplane/config/vlan-list.js';
import { formatTable } from '../../base/table.js';
import { inWinningOrder, ruleRows, type RuleStatus } from '../../proto/rules.js';
import { CONFIG_HELP, configPath } from '../options.js';
import { costOf, vlansText } from '../switch-report.js';

/** The file with every default filled in. Null marks what only the running switch can know. */
function meaningOf(config: SwitchConfig): object {
  return {
    ...config,
    mac: config.mac ?? null,
    fastPath: config.fastPath ?? null,
    ...(config.region && {
      region: { ...describeRegion(config.region, ''), name: config.region.name ?? config.mac ?? null },
    }),
    ports: config.ports.map((port, index) => ({
      number: index + 1,
      ...port,
      vlans: formatVlans(port.vlans),
      cost: costOf(port, config) ?? null,
      edge: isAdminEdge(port),
      link: port.link ?? null,
    })),
    rules: inWinningOrder(rulesOf(config)).map(({ frames, bytes, owner, ...rule }) => rule),
  };
}

function rulesOf({ rules = [] }: SwitchConfig): RuleStatus[] {
  return rules.map((rule) => ({ ...wordsOfRule(rule), owner: 'operator', frames: 0, bytes: 0 }));
}

function regionRows(config: RegionConfig, { mac, protocol }: SwitchConfig): string[][] {
  const { name, revision, digest, instances } = describeRegion(config, mac ?? 'named for its address');
  return [
    ['region', `${name}, revision ${revision}${protocol === 'mstp' ? '' : `; ${protocol} does not use it`}`],
    ['digest', digest],
    ...instances.map(({ id, vlans, priority }) => [`instance ${id}`, `VLANs ${vlans}, priority ${priority}`]),
  ];
}

function textOf(config: SwitchConfig): string {
  const { priority, protocol, tag, helloS, maxAgeS, forwardDelayS, ageingS, ports } = config;
  const timers = ['stp', 'rstp', 'mstp'].includes(protocol);
  const bridge = formatTable([
    ['priority', priority],
    ['address', config.mac ?? `that of ${ports[0]!.name}`],
    ['protocol', protocol],
    ...(timers
      ? [['timers', `hello ${helloS} s, max age ${maxAgeS} s, forward delay ${forwardDelayS} s`]]
      : []),
    ['tag', tag],
    ['ageing', ageingS === 0 ? 'never' : `${ageingS} s`],
    ...(config.fastPath ? [['fast path', config.fastPath]] : []),
    ...(config.region ? regionRows(config.region, config) : []),
  ]);
  const rows = ports.map((port, index) => [
    port.name,
    index + 1,
    vlansText({ ...port, vlans: formatVlans(port.vlans) }),
    costOf(port, config) ?? '-',
    port.priority,
    [isAdminEdge(port) && 'edge', port.link, port.bpduGuard && 'bpdu-guard', ...portInstanceWords(port)]
      .filter(Boolean)
      .join(', '),
  ]);
  // A file has no owners or counters.
  const rules = ruleRows(rulesOf(config)).map((row) => row.toSpliced(4, 3));
  return [
    bridge,
    formatTable([['PORT', 'NO.', 'VLANS', 'COST', 'PRIORITY', 'NOTES'], ...rows]),
    ...(config.rules ? [formatTable(rules)] : []),
  ].join('\n\n');
}

export default new Command('check')
  .description('validate a switch file and print what it means')
  .argument('<config>', CONFIG_HELP)
  .option('--json', 'print JSON')
  .action((argument: string, options: { json?: boolean }) => {
    const config = readConfig(configPath(argument));
    console.log(options.json ? JSON.stringify(meaningOf(config), null, 2) : textOf(config));
  });
