// The shell on a real terminal.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { run, scratchDir, TREESWITCH, until } from '../support/processes.js';
import { needing, program } from '../support/tools.js';
import { LAB } from './support.js';

needing(
  test,
  ...LAB,
  program('tmux'),
)('the prompt completes, remembers, and outlives Ctrl-C', async (t) => {
  const dir = scratchDir(t, { 't.yaml': 'switches: s1\nhosts: { alpha: s1, beta: s1 }' });
  const env = { ...process.env, XDG_STATE_HOME: dir, SUDO_USER: '' };
  const tmux = (...args) =>
    run(['tmux', '-S', join(dir, 'tmux'), '-f', '/dev/null', ...args], { cwd: dir, env });
  const screen = async () => (await tmux('capture-pane', '-p')).stdout.trimEnd();
  const type = async (keys, expected) => {
    await tmux('send-keys', ...keys);
    await until(`${expected}`, async () => expected.test(await screen())).catch(async (error) => {
      throw new Error(`${error.message} in:\n${await screen()}`);
    });
  };
  // A shell with job control, as a user has: it would stop a lab that lost the terminal.
  await tmux('new-session', '-d', '-x', '120', '-y', '50', 'sh', '-i');
  t.teardown(() => tmux('kill-server'));

  await type([`${TREESWITCH.join(' ')} lab t.yaml; echo "status $?"`, 'Enter'], /lab>$/);
  await type(['wait', 'Enter'], /settled\.\nlab>$/);
  await type(['ping al'], /ping al$/);
  await type(['Tab'], /ping alpha$/);
  await type(['beta', 'Enter'], /answered, the quickest.*\nlab>$/);
  await type(['Up'], /\nlab> ping alpha beta$/);
  await type(['C-c'], /\nlab>$/);
  await type(['alpha echo started; sleep 60', 'Enter'], /\nstarted$/);
  await type(['C-c'], /lab>$/);
  await type(['beta PS1=inside sh -i', 'Enter'], /\ninside$/);
  await type(['exit', 'Enter'], /lab>$/);
  await type(['nonsense', 'Enter'], /error: "nonsense" is no command.*\nlab>$/);
  await type(['ping beta alpha', 'Enter'], /beta -> alpha: .*the quickest.*\nlab>$/);
  await type(['C-d'], /status 0/);
  t.regex(readFileSync(join(dir, 'treeswitch/lab-history'), 'utf8'), /^wait\nping alpha beta\n/);
});
