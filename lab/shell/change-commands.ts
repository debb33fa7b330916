// The commands that change the network.
import type { Action } from '../../topology/model.js';
import { nameOf, type ShellCommand, type ShellContext, type WordKind } from './command.js';

const UP_DOWN: WordKind[] = [['up', 'down']];

/** A command whose words are those of a topology's timed events. */
function asInEvents(command: Omit<ShellCommand, 'run' | 'variadic'>): ShellCommand {
  const verb = nameOf(command);
  return {
    ...command,
    variadic: true,
    async run({ lab, reader }, words) {
      for (const action of reader.read([verb, ...words].join(' '))) await lab.perform(action);
    },
  };
}

/** Acts on the named switch, or on all that the lab runs, and lets each finish before it reports a failure. */
async function onSwitches(
  { lab }: ShellContext,
  name: string | undefined,
  actionOn: (name: string) => Action,
  all = false,
): Promise<void> {
  const targets =
    name === undefined
      ? [...lab.switches.values()].filter(({ manual, running }) => !manual && (running || all))
      : [lab.switch(name)];
  const results = await Promise.allSettled(targets.map((target) => lab.perform(actionOn(target.name))));
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}

export const CONTROLLER_COMMANDS: ShellCommand[] = [
  {
    usage: 'start [switch]',
    summary: 'start every controller, or one',
    details: 'One that starts within 2.5 s of the last one stopping takes over with no frame lost.',
    words: [['switch']],
    run: (shell, [name]) =>
      onSwitches(shell, name, (name) => ({ type: 'controller', switch: name, running: true })),
  },
  {
    usage: 'stop [switch]',
    summary: 'stop every controller, or one',
    details: 'The dataplane goes on. After 2.5 s its lease runs out, and all but its edge ports block.',
    words: [['switch']],
    run: (shell, [name]) =>
      onSwitches(shell, name, (name) => ({ type: 'controller', switch: name, running: false })),
  },
  {
    usage: 'reset [switch]',
    summary: 'start every switch, or one, afresh',
    details:
      "It forgets its tree and addresses, and gets the topology's priority, costs and ports back.\n" +
      'It keeps its protocol, and a cut link stays cut.',
    words: [['switch']],
    async run(shell, [name]) {
      for (const running of [false, true]) {
        await onSwitches(shell, name, (name) => ({ type: 'switch', switch: name, running }), true);
      }
    },
  },
  {
    usage: 'swap [switch] <protocol>',
    summary: 'have another controller take over every switch, or one',
    details:
      'The protocol is pstp, stp, rstp, mstp, fabric, none or the path of a module or a program. If it does not start, the old one stays.',
    words: [
      ['switch', 'protocol'],
      ['protocol', 'file'],
    ],
    run(shell, words) {
      const [protocol, name] = words.toReversed();
      return onSwitches(shell, name, (name) => ({ type: 'swap', switch: name, protocol: protocol! }));
    },
  },
  asInEvents({
    usage: 'controller <switch> start|stop|restart|hang|resume',
    summary: 'the same for one, or freeze it',
    words: [['switch'], [['start', 'stop', 'restart', 'hang', 'resume']]],
  }),
];

export const CHANGE_COMMANDS: ShellCommand[] = [
  asInEvents({
    usage: 'priority <switch> <n>',
    summary: 'set a bridge priority, 0 to 65535; the lowest is the root',
    words: [['switch']],
  }),
  asInEvents({
    usage: 'cost <switch> <port> <n>',
    summary: "set a port's cost, 1 to 200000000",
    details: 'A port goes by its name, or by the neighbour that it leads to.',
    words: [['switch'], ['port', 'neighbour']],
  }),
  asInEvents({
    usage: 'msti-priority <switch> <instance> <n>',
    summary: 'set a bridge priority in one MSTP instance, in steps of 4096',
    words: [['switch']],
  }),
  asInEvents({
    usage: 'msti-cost <switch> <instance> <port> <n>',
    summary: "set a port's cost in one MSTP instance",
    words: [['switch']],
  }),
  asInEvents({
    usage: 'port <switch> <port> up|down',
    summary: 'switch a port on or off',
    details: 'A port goes by its name, or by the neighbour that it leads to.',
    words: [['switch'], ['port', 'neighbour'], UP_DOWN],
  }),
  asInEvents({
    usage: 'add-rule <switch> <name> <words...>',
    summary: 'add a rule, or replace the one of that name',
    details:
      'As in: add-rule s1 no-telnet in=h1 proto=tcp dst-port=23 action=drop\n' +
      'A port goes by its name, or by the neighbour that it leads to. `treeswitch set --help` lists the words.',
    words: [['switch']],
  }),
  asInEvents({ usage: 'remove-rule <switch> <name>', summary: 'remove a rule', words: [['switch']] }),
  asInEvents({
    usage: 'link <a> <b> up|down',
    summary: 'restore or cut the cables between two nodes',
    details:
      "For one of several cables, give a's port in place of b. A hub goes by its name: link seg0 down.",
    words: [['node'], ['neighbour', 'port'], UP_DOWN],
  }),
  asInEvents({
    usage: 'one-way <from> <to> up|down',
    summary: 'lose the frames in one direction, with the carrier up',
    words: [['node'], ['neighbour', 'port'], UP_DOWN],
  }),
  asInEvents({
    usage: 'switch <switch> start|stop',
    summary: 'power a whole switch on or off',
    words: [['switch'], [['start', 'stop']]],
  }),
];

export const SEND_COMMAND = asInEvents({
  usage: 'send <host> <to>',
  summary: 'send one frame to a host, an address or broadcast',
  words: [['host'], ['host', ['broadcast']]],
});
