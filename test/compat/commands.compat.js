// What users type: commands, flags, the lab's shell, the web routes and the paths in the package.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { relative } from 'node:path';
import test from 'ava';
import { REPOSITORY, run, TREESWITCH, until } from '../support/processes.js';
import { ADDON, NAMESPACES, needing } from '../support/tools.js';
import { printed, stillHold } from './facts.js';

/** How many words a usage takes, and the fixed ones among them. An argument's name is no promise. */
function usageFacts(command, words) {
  const least = words.filter((word) => !word.startsWith('[')).length;
  return [
    ...Array.from({ length: words.length - least + 1 }, (_, more) => `${command} takes ${least + more}`),
    ...words.flatMap((word, index) => {
      if (word.includes('...')) return [`${command} takes any more`];
      return /^[<[]/.test(word) ? [] : word.split('|').map((one) => `${command} word ${index + 1} ${one}`);
    }),
  ];
}

/** The entries of a section of the help, each as its term and the rest. */
function section(help, title) {
  const [, body = ''] = new RegExp(`^${title}:\\n((?: .*\\n)+)`, 'm').exec(help) ?? [];
  return body
    .split(/^ {2}(?=\S)/m)
    .slice(1)
    .map((entry) => entry.trim().split(/\s{2,}/))
    .map(([term, ...rest]) => [term, rest.join(' ')]);
}

function flagFacts(command, help) {
  return section(help, 'Options').flatMap(([term, text]) => {
    const choices = /choices: ((?:"[^"]*"(?:, )?)+)/.exec(text)?.[1].match(/"[^"]*"/g) ?? [];
    const fallback = /default: "[^"]*"/.exec(text) ?? [];
    return term
      .match(/(?<!\S)-[\w-]+/g)
      .flatMap((flag) => [
        `${command} ${flag}${term.includes('<') ? ' <value>' : ''}`,
        ...[...choices, ...fallback].map((detail) => `${command} ${flag} ${detail}`),
      ]);
  });
}

test('the commands have their arguments and flags', async (t) => {
  const overview = await printed(['--help']);
  const facts = flagFacts('treeswitch', overview);
  for (const [usage] of section(overview, 'Commands')) {
    const [command, ...words] = usage.split(' ').filter((word) => word !== '[options]');
    facts.push(...usageFacts(command, words));
    if (command !== 'help') facts.push(...flagFacts(command, await printed([command, '--help'])));
  }
  stillHold(t, 'commands', facts);
});

needing(
  test,
  NAMESPACES,
  ADDON,
)("the lab's shell has its commands", async (t) => {
  const help = await printed(['lab', 'line:2'], { input: 'help\nexit\n' });
  const usages = Array.from(help.matchAll(/^ {2}([a-z]\S*(?: \S+)*)/gm), ([, usage]) => usage.split(' '));
  stillHold(
    t,
    'shell',
    usages.flatMap(([command, ...words]) => usageFacts(command, words)),
  );
});

test('the package has its paths', async (t) => {
  const { stdout } = await run(['npm', 'pack', '--dry-run', '--json', '--ignore-scripts'], {
    cwd: REPOSITORY,
  });
  const paths = Object.values(JSON.parse(stdout))[0].files.map(({ path }) => path);
  const promised = /^(configs|examples|proto|lab\/wireshark)\/|\/treeswitch\.py$|^dist\/cli\/main\.js$/;
  stillHold(t, 'paths', [
    ...paths.filter((path) => promised.test(path) && !path.includes('/dist/')),
    `mn --plugin-path ${relative(REPOSITORY, (await printed(['mn', '--plugin-path'])).trim())}`,
  ]);
});

/** Asks each `[route, body]` of a command's web view. Gives the status, and the answer's own keys. */
async function routeFacts(t, args, requests) {
  const child = spawn(TREESWITCH[0], [TREESWITCH[1], ...args, '--web']);
  const exited = once(child, 'exit');
  t.teardown(() => (child.kill(), exited));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  if (args[0] === 'lab') child.stdin.write('wait\nsleep 0\n');
  const ready = () => (args[0] !== 'lab' || output.includes('sleep 0')) && /http:\S+(?=\s)/.exec(output);
  const [url] = await until('the web view', ready, 90_000).catch((error) => {
    throw new Error(`${error.message}\n${output}`);
  });

  const facts = [];
  for (const [route, body] of requests) {
    const post = {
      method: 'POST',
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify(body),
    };
    const response = await fetch(url + route, body && post);
    const [type] = response.headers.get('Content-Type').split(';');
    const request = `${args[0]} ${body ? `POST /${route} ${post.body}` : `GET /${route}`}`;
    t.is(response.status, 200, request);
    facts.push(`${request} is ${type}`);
    if (type !== 'application/json') await response.body.cancel();
    else facts.push(...Object.keys(await response.json()).map((key) => `${args[0]} /${route} has ${key}`));
  }
  return facts;
}

test("a simulation's web view has its routes", async (t) => {
  const requests = [[''], ['api/events'], ['api/state?atMs=9000'], ['api/switch?name=switch0&atMs=9000']];
  stillHold(t, 'web-sim', await routeFacts(t, ['sim', 'course'], requests));
});

needing(
  test,
  NAMESPACES,
  ADDON,
)("a lab's web view has its routes and actions", async (t) => {
  const actions = [
    { type: 'priority', switch: 'switch0', priority: 4096 },
    { type: 'cost', switch: 'switch0', port: 'rr-0-1', cost: 4 },
    { type: 'port', switch: 'switch0', port: 'rr-0-1', up: false },
    { type: 'link', link: 'rr-1-2', up: false },
    { type: 'swap', switch: 'switch0', protocol: 'stp' },
    { type: 'controller', switch: 'switch1', running: false },
    { type: 'switch', switch: 'switch2', running: false },
  ];
  const requests = [
    ...['', 'api/events', 'api/state', 'api/switch?name=switch0'].map((route) => [route]),
    ...['api/ping', 'api/trace'].map((route) => [route, { from: 'host0', to: 'host2' }]),
    ...actions.map((action) => ['api/action', action]),
  ];
  stillHold(t, 'web-lab', await routeFacts(t, ['lab', 'course', '--protocol', 'rstp'], requests));
});
