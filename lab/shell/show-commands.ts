// The commands that look at the network, or try it out.
import { setTimeout as pause } from 'node:timers/promises';
import { checkedChoice } from '../../dataplane/config/config.js';
import { quote } from '../../base/text-file.js';
import { TreeswitchError } from '../../base/error.js';
import { hasLoop } from '../../topology/settled.js';
import { Explainer, formatWhy } from '../../topology/explain/why.js';
import type { ShellCommand } from './command.js';
import { terminalLine } from './node-command.js';
import {
  describePing,
  formatIsolation,
  formatMatrix,
  formatWrongPings,
  isRight,
  wrongPings,
} from './ping-report.js';
import { withStatusLine } from './status-line.js';
import { TRACE_COMMAND } from './trace-command.js';
import { formatDetails, formatHosts, formatTree } from './tree-report.js';

const MAX_SECONDS = 86_400;
const LOOP_WARNING = 'The forwarding ports form a loop, where a broadcast will circle for ever.';
const DRAW_MODES = ['once', 'start', 'stop', 'init'] as const;

function checkedMs(seconds: string): number {
  if (/^\d*\.?\d+$/.test(seconds) && Number(seconds) <= MAX_SECONDS) return Number(seconds) * 1000;
  throw new TreeswitchError(
    `${quote(seconds)} is no time. Give seconds, from 0 to ${MAX_SECONDS}, as in 2.5`,
  );
}

export const WAIT_COMMAND: ShellCommand = {
  usage: 'wait [seconds]',
  summary: 'wait until the tree has settled',
  details:
    'Settled means equal to the tree worked out from the topology. With the usual timers it gives up after 100 s.',
  async run({ lab }, [seconds], signal) {
    const settled = lab.wait(seconds === undefined ? undefined : checkedMs(seconds), signal);
    await withStatusLine(settled, () => `Waiting: ${lab.unsettled()[0] ?? ''}`);
    console.log(hasLoop(lab.view()) ? LOOP_WARNING : 'The tree has settled.');
  },
};

export const SLEEP_COMMAND: ShellCommand = {
  usage: 'sleep <seconds>',
  summary: 'let time pass',
  run: (_, [seconds], signal) => pause(checkedMs(seconds!), undefined, { signal }),
};

export const HOST_COMMANDS: ShellCommand[] = [
  {
    usage: 'hosts',
    summary: 'list the hosts, with their addresses and VLANs',
    run: ({ lab }) => console.log(formatHosts(lab.network)),
  },
  {
    usage: 'ping <a> <b>',
    summary: 'ping from one host to another',
    details:
      'It fails if the two behave otherwise than the configuration intends, so silence between VLANs passes.',
    words: [['host'], ['host']],
    async run({ lab }, [from, to]) {
      const result = await lab.ping(from!, to!);
      const sentence = describePing(from!, to!, result);
      if (!isRight(result)) throw new TreeswitchError(sentence, 'aborted');
      console.log(sentence);
    },
  },
  {
    usage: 'pingall',
    summary: 'ping every pair, and tell isolated by design from broken',
    details:
      'It fails if a pair is broken (X), gets duplicates (D), or answers though it should be apart (!).',
    async run({ lab }, _, signal) {
      if (lab.network.hosts.size < 2) return console.log('There are no two hosts to ping.');
      const matrix = await lab.pingAll(signal);
      console.log(
        [formatMatrix(matrix), formatIsolation(matrix), formatWrongPings(matrix)].filter(Boolean).join('\n'),
      );
      // A storm need not cost a single ping.
      if (hasLoop(lab.view())) console.log(LOOP_WARNING);
      const { length } = wrongPings(matrix);
      if (length === 0) return;
      const hint = lab.unsettled().length > 0 ? '. The tree has not settled: try `wait` first' : '';
      throw new TreeswitchError(`pairs that are wrong: ${length}${hint}`, 'aborted');
    },
  },
  {
    usage: 'terminal <node>',
    summary: 'print the line that opens a shell there from another terminal',
    words: [['node']],
    run: ({ lab }, [node]) => console.log(terminalLine(lab, lab.network.node(node!))),
  },
];

export const SHOW_COMMANDS: ShellCommand[] = [
  {
    usage: 'info [switch]',
    summary: 'show the tree; for one switch also why, its drops, rules and addresses',
    words: [['switch']],
    async run({ lab }, [name]) {
      const names = name === undefined ? [...lab.switches.keys()] : [lab.switch(name).name];
      const view = await lab.freshView();
      const details =
        name && view.statuses.has(name) ? formatDetails(lab.network, await lab.status(name)) : '';
      console.log(formatTree(lab.network, view, names) + details);
      const [fault] = lab.unsettled(view);
      if (fault) console.log(`\nNot settled: ${fault}.`);
    },
  },
  {
    usage: 'why <switch> [port]',
    summary: 'show the vectors that gave a port its role, and the field that decided',
    details: 'A port goes by its name, or by the neighbour that it leads to. Without one, all are shown.',
    words: [['switch'], ['port', 'neighbour']],
    async run({ lab, reader }, [name, word]) {
      const node = reader.switchNamed(name!);
      const view = await lab.freshView();
      if (!view.statuses.has(node))
        throw new TreeswitchError(`${node} is not running. Start it first`, 'unavailable');
      const ports = word === undefined ? lab.network.portsOf(node) : [reader.portOf(node, word)];
      const explainer = new Explainer(view);
      console.log(ports.map((port) => formatWhy(explainer.why({ node, port }))).join('\n\n'));
    },
  },
  TRACE_COMMAND,
  {
    usage: 'capture <node> <port> <file>',
    summary: 'write what passes a port to a file for Wireshark',
    details:
      'It runs until `capture stop [file]` or the end of the lab. `capture` alone lists what is running.',
    words: [['node', ['stop']], ['port', 'neighbour'], ['file']],
    variadic: true,
    async run({ lab, reader, captures }, words) {
      const [node, port, file] = words;
      if (words.length === 0) return captures.list();
      if (node === 'stop' && words.length <= 2) return captures.stop(port);
      if (words.length !== 3)
        throw new TreeswitchError('write capture <node> <port> <file>, or capture stop [file]');
      const isHost = lab.network.hosts.has(lab.network.node(node!));
      const end = { node: node!, port: isHost ? port! : reader.portOf(node!, port!) };
      lab.network.linkAt(end);
      await captures.start(end, file!);
    },
  },
  {
    usage: 'draw once|start|stop [file] [tree]',
    summary: 'draw to a .png, .svg or .dot file now, or at every change',
    details:
      'The file is the last one drawn, at first lab.png. `draw init` is accepted, and has nothing to do.\n' +
      'Under MSTP the tree is written like msti2 or vlan20. It is the last one drawn, at first msti0, the CIST.',
    words: [[DRAW_MODES], ['file']],
    async run({ drawing }, [word, file, tree]) {
      const mode = checkedChoice('way to draw', word!, DRAW_MODES);
      if (mode === 'once') console.log(`Drew ${await drawing.once(file, tree)}.`);
      else if (mode === 'start') console.log(`Drawing ${await drawing.start(file, tree)} at every change.`);
      else if (mode === 'stop') await drawing.stop();
    },
  },
  {
    usage: 'log <switch>',
    summary: 'show the last lines that its two processes logged',
    words: [['switch']],
    run: ({ lab }, [name]) => console.log(lab.switch(name!).processes.log.join('\n')),
  },
];
