// The usual slips in a YAML topology: the cure for those that fail, and a warning for those that mean something else.
import { type Document, isMap, isScalar, isSeq, type Scalar } from 'yaml';
import { SWITCH_KEYS } from './settings.js';

const SYNTAX = /^this is not valid YAML/;
const NO_SWITCH = /^there is no switch/;
const UNKNOWN_KEY = /^unknown key/;
const LINK_SETTINGS = 'Write a link as "- s1 s2", or with settings as "- { ends: s1 s2, cost: 4 }"';

/** The section, the fault, the line that it is on, and the cure. The first that fits is taken. */
const CURES: readonly (readonly [RegExp, RegExp, RegExp, string])[] = [
  [/^/, SYNTAX, /^(switches|hosts|links|events)\s*$/, 'Put a colon after the word'],
  [/^/, /^a topology must be/, /^\w+ *=/, 'Write a colon in place of =, as in "switches: s1 s2"'],
  [/^/, /^unknown key "[\w-]+:|^"[\w.-]+:\S+" is no valid name/, /^/, 'Put a space after the colon'],
  [/^/, /^unknown key "\d+"/, /vlans?:/, 'Put several VLANs in brackets, as in "vlans: [10, 20]"'],
  [/^/, /Nested mappings/, /^\w+:/, 'Indent the next line no further than this one'],
  [/links/, SYNTAX, /^\s*[^\s:-][^:]*$/, 'Start each link with "- "'],
  [
    /links/,
    SYNTAX,
    /^\s*(- [^:]*$|[\w-]+: )/,
    `${LINK_SETTINGS}. Settings on lines of their own stand under "ends:"`,
  ],
  [
    /links/,
    /^there is no switch "[-<>]+"/,
    /^/,
    'Write each link as "- s1 s2", with only a space between its ends, and indent all alike',
  ],
  [
    /links/,
    /^a cable has 2 ends, not 1/,
    /^links: *\[|- \w+(-+>?|<->)\w+\s*$/,
    'Write each link on a line as "- s1 s2", with a space between its ends',
  ],
  [
    /links/,
    /^there is no switch "[^"]+:/,
    /^/,
    'To name a port, write that end as { switch: s1, port: eth1 }, in a list of ends',
  ],
  [/links/, /^there is no switch "(\d+|[^"]*=[^"]*)"/, /^\s*- \S+ \S+ /, LINK_SETTINGS],
  [/links/, UNKNOWN_KEY, /^\s*- (\w+ .*\w:|\w+: \w+\s*$)|\b(from|to):/, LINK_SETTINGS],
  [/links/, NO_SWITCH, /^/, 'Check the spelling and the case, or add it to the switches or the hosts'],
  [
    /switches/,
    /^this entry must be/,
    /^\s*- /,
    'Leave the dashes out, and write "s1: 4096" or "s1: { priority: 4096 }"',
  ],
  [/hosts/, /^this entry must be/, /^\s*- /, 'Leave the dashes out, and write "h1: s1"'],
  [
    /hosts/,
    /^two nodes are named|connected to nothing/,
    /^hosts:/,
    'Give each host a line such as "h1: s1", or put it on a link',
  ],
  [
    /hosts/,
    /^there is no switch "\S+ /,
    /^/,
    'A host has one interface. Name one switch, or put the host on a hub',
  ],
];

/** The message of a fault on the last of these lines, with a better cure if the line shows what was meant. */
export function withCure(message: string, lines: readonly string[]): string {
  const section = lines.findLast((line) => /^\w+:/.test(line))?.split(':')[0] ?? '';
  const line = lines.at(-1)!.slice(0, 200).replace(/ #.*/, '');
  const [, , , cure] =
    CURES.find(([where, fault, text]) => where.test(section) && fault.test(message) && text.test(line)) ?? [];
  return cure ? `${message.replace(/\. [A-Z].*/, '')}. ${cure}` : message;
}

/** What is valid, but hardly what was meant: where it starts in `text`, and what to say. */
export function* doubtsIn(document: Document, text: string): Generator<[offset: number, message: string]> {
  const links = document.get('links', true);
  for (const link of isSeq(links) ? links.items : []) {
    const ends = isMap(link) && !link.has('shared') ? link.get('ends', true) : link;
    if (!isScalar(ends)) continue;
    const groups = text.slice(ends.range![0], ends.range![1]).trim().split(/[\n,]/);
    if (groups.filter((group) => /\S\s+\S/.test(group)).length < 2) continue;
    const count = String(ends.value)
      .trim()
      .split(/[\s,]+/).length;
    yield [
      startOf(ends),
      `this is one hub with ${count} ends. For separate links, start each on a line with "- ". If the hub is meant, write { ends: ..., shared: yes }`,
    ];
  }
  const switches = document.get('switches', true);
  if (isScalar(switches) && /^\d+$/.test(String(switches.value))) {
    yield [
      startOf(switches),
      `this is one switch, named ${String(switches.value)}. List the names, as in "switches: s1 s2 s3"`,
    ];
  }
  for (const { key } of isMap(switches) ? switches.items : []) {
    if (isScalar(key) && SWITCH_KEYS.some((setting) => setting === key.value))
      yield [
        startOf(key),
        `this is a switch named ${String(key.value)}. If it is a setting, indent it further than its switch`,
      ];
  }
}

function startOf({ range }: Scalar): number {
  return range![0];
}
