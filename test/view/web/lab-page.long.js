// The page in a real browser, over a real lab. The tests share one lab, so they run in order.
import ava from 'ava';
import { until } from '../../support/processes.js';
import { NAMESPACES, needing } from '../../support/tools.js';
import {
  CHROMIUM,
  clickOn,
  closeBrowser,
  open,
  painted,
  paintedAs,
  sees,
  startWeb,
  tabTo,
} from './support.js';

const test = needing(ava.serial, CHROMIUM, NAMESPACES);
const teardowns = [];
let starting;

ava.after.always(() => Promise.all([closeBrowser(), ...teardowns.map((teardown) => teardown())]));

const sharedLab = () =>
  (starting ??= startWeb({ teardown: (end) => teardowns.push(end) }, ['lab', 'course']));

async function openLab(t) {
  const page = await open(t, (await sharedLab()).url);
  await sees(page, '#convergence', 'Converged');
  return page;
}

const buttonOf = (scope, name) => scope.getByRole('button', { name, exact: true });
const portOf = (page, name) => page.getByRole('article', { name: `Port ${name}` });
const portIs = (page, name, text) => portOf(page, name).locator('h4', { hasText: text }).waitFor();

async function litLinks(page) {
  const lit = (await painted(page)).filter(({ source, haloOpacity }) => source && haloOpacity > 0);
  return [...new Set(lit.map(({ picks }) => picks.name))].filter((name) => name.startsWith('rr')).sort();
}

test('cutting the active link by clicking makes the blocked port take over', async (t) => {
  const page = await openLab(t);
  t.is((await paintedAs(page, 'rr-0-2')).line, 'dashed');
  await clickOn(page, 'switch2');
  await portIs(page, 'rr-0-2', 'alternate, blocking');
  t.regex(await portOf(page, 'rr-0-2').innerText(), /beats this port on bridge ID/);

  await clickOn(page, 'rr-1-2');
  await buttonOf(page, 'Cut link').click();
  await sees(page, '#events li', 'rr-1-2 is cut');
  await clickOn(page, 'switch2');
  await portIs(page, 'rr-0-2', 'root, forwarding');
  await sees(page, '#convergence', /Converged in .*\d/);
  await sees(page, '#events li', 'switch2 rr-0-2 blocking → forwarding');
  t.is((await paintedAs(page, 'rr-0-2')).line, 'solid');
  t.is((await paintedAs(page, 'rr-1-2')).line, 'dotted');

  await clickOn(page, 'rr-1-2');
  await buttonOf(page, 'Restore link').click();
  await sees(page, '#inspector', 'In the tree');
  t.deepEqual(page.problems, []);
});

test('clicking two hosts pings, and lights the path or the place of the drop', async (t) => {
  const page = await openLab(t);
  await clickOn(page, 'host1');
  await clickOn(page, 'host4');
  await sees(page, '#ping', /\d of 3 answered/);
  await sees(page, '#inspector', 'Arrives through 3 switches');
  t.deepEqual(await litLinks(page), ['rr-0-1', 'rr-1-2']);
  t.regex(await page.locator('.hops').innerText(), /switch1 in rr-0-1 \(tag 0x8200, VLAN 2\), out rr-1-2/);

  await clickOn(page, 'switch1');
  await page.getByRole('row', { name: /2 de:ad:be:ef:02:07 host1 rr-0-1/ }).waitFor();

  await clickOn(page, 'host0');
  await clickOn(page, 'host1');
  await sees(page, '#ping', 'Kept apart by design');
  await sees(page, '#inspector', /Dropped at switch0 r-1.*VLAN 1/);
  t.truthy((await painted(page)).find(({ label }) => label === '✕ drop'));
  t.deepEqual(page.problems, []);
});

test('every action works from the keyboard', async (t) => {
  const page = await openLab(t);
  const { keyboard } = page;
  const enter = async (locator, text = '') => {
    await tabTo(page, locator);
    await keyboard.type(text);
    await keyboard.press('Enter');
  };
  const pick = async (name) => {
    await tabTo(page, page.getByLabel('Inspect'), 'Shift+Tab');
    await keyboard.press('Home');
    while (!(await page.getByLabel('Inspect').inputValue()).endsWith(` ${name}`))
      await keyboard.press('ArrowDown');
  };

  await tabTo(page, page.getByLabel('From'));
  await keyboard.type('host3');
  await enter(buttonOf(page, 'Ping and trace'));
  await sees(page, '#inspector', /host3 → host5.*Arrives/);
  await keyboard.press('Escape');

  await tabTo(page, page.getByRole('application'));
  await keyboard.press('ArrowDown');
  await sees(page, '#inspector h2', /switch1.*root/);
  await keyboard.press('ArrowDown');
  await sees(page, '#inspector h2', /^rr-/);
  await enter(buttonOf(page, 'Cut link'));
  await enter(buttonOf(page, 'Restore link'));
  await sees(page, '#inspector', 'Cut link');

  await pick('switch2');
  await enter(page.getByLabel('Priority'), '1');
  await sees(page, '#inspector h2', /switch2.*root/);
  await page.locator('input[max="65535"][value="1"]').waitFor();
  await keyboard.press('Control+A');
  await enter(page.getByLabel('Priority'), '19');
  await sees(page, '#events li', 'switch2 priority 1 → 19');

  await enter(buttonOf(page, 'Stop controller'));
  await enter(buttonOf(page, 'Start controller'));
  await sees(page, '#events li', 'switch2 loses its controller');
  await buttonOf(page, 'Stop controller').waitFor();

  const port = portOf(page, 'rr-1-2');
  await enter(port.locator('summary'));
  await port
    .getByText(/000a\.\w+ \(switch1\)/)
    .first()
    .waitFor();
  await enter(port.getByLabel('Cost'), '100');
  await portIs(page, 'rr-1-2', 'alternate');
  await enter(buttonOf(port, 'Shut down'));
  await portIs(page, 'rr-1-2', 'disabled');
  await enter(buttonOf(port, 'Enable'));
  await portIs(page, 'rr-1-2', 'alternate');

  await tabTo(page, page.getByLabel('Protocol'), 'Shift+Tab');
  await keyboard.type('rstp');
  await enter(buttonOf(page, 'Swap'));
  await sees(page, '#events li', 'switch2 runs rstp');
  await enter(buttonOf(page, 'Stop switch'));
  await enter(buttonOf(page, 'Start switch'));
  await sees(page, '#events li', 'switch2 starts');
  t.deepEqual(page.problems, []);
});

test('a refusal is shown, and so is the end of the lab', async (t) => {
  const lab = await sharedLab();
  const page = await open(t, lab.url);
  await page.locator('select[name=to]').selectOption('host0');
  await buttonOf(page, 'Ping and trace').click();
  await sees(page, '#error', 'Name two different hosts');

  await clickOn(page, 'rr-0-1');
  lab.child.stdin.write('quit\n');
  await sees(page, '#gone', 'The lab has ended');
  t.true(await buttonOf(page, 'Cut link').isDisabled());
  t.true(await buttonOf(page, 'Ping and trace').isDisabled());
  t.deepEqual(await lab.exited, [0, null]);
});

test('a lab that is killed is shown as not answering', async (t) => {
  const lab = await startWeb(t, ['lab', 'line:1']);
  const page = await open(t, lab.url);
  await sees(page, '#mode', 'live lab');
  lab.child.kill('SIGKILL');
  await sees(page, '#gone', 'The lab is not answering');
  t.truthy(await until('the title', async () => /gone/.test(await page.title())));
});
