// The page in a real browser, over a simulated run.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import ava from 'ava';
import { simulate } from '../../../dist/sim/index.js';
import { serveSimulation } from '../../../dist/view/web/index.js';
import { HOSTILE, hostileTopology } from '../draw/networks.js';
import { REPOSITORY, scratchDir, until } from '../../support/processes.js';
import { needing } from '../../support/tools.js';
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

const test = needing(ava, CHROMIUM);
ava.after.always(closeBrowser);

const TRIANGLE = `
switches: a b c
hosts: { x: a, y: c }
links:
  - a b
  - b c
  - ends: [{ switch: a }, { switch: c, port: '<i>&amp;' }]
events:
  - { at: 10, do: link a c down }
`;

async function served(t, source) {
  const server = await serveSimulation({ start: () => simulate(source), endMs: 20_000 });
  t.teardown(() => server.close());
  return server.url;
}

test('sim --web plays, pauses, steps and seeks, and says when it has ended', async (t) => {
  const name = '<img src=x onerror=alert(1)>';
  const sim = await startWeb(t, ['sim', join(scratchDir(t, { [`${name}.yaml`]: TRIANGLE }), `${name}.yaml`)]);
  const page = await open(t, sim.url);
  const { keyboard } = page;
  const slider = page.getByRole('slider', { name: 'Time' });
  const drawnAs = (link, line) =>
    until(`${link} ${line}`, async () => (await paintedAs(page, link)).line === line);
  await sees(page, 'h1', name);

  await slider.fill('9000');
  await sees(page, '#convergence', 'Converged in');
  await drawnAs('b-c', 'dashed');
  await clickOn(page, 'c');
  await sees(page, '.card h4', '<i>&amp;root, forwarding');
  t.is(await page.locator('#inspector fieldset, #inspector i, h1 img').count(), 0);

  await tabTo(page, page.getByRole('button', { name: 'Step to the next change' }), 'Shift+Tab');
  await keyboard.press('Enter');
  await sees(page, '#events li', /10\.000 s.*a-c is cut/);
  t.is(await slider.inputValue(), '10000');
  await drawnAs('a-c', 'dotted');

  await tabTo(page, page.getByRole('button', { name: 'Play' }), 'Shift+Tab');
  await keyboard.press('Space');
  await drawnAs('b-c', 'solid');
  await keyboard.press('Space');
  await page.getByRole('button', { name: 'Play' }).waitFor();

  await slider.fill('10000');
  await page.getByRole('button', { name: 'Back to the previous change' }).click();
  await drawnAs('a-c', 'solid');
  t.notRegex(await page.locator('#events').innerText(), /is cut/);
  await tabTo(page, slider);
  await keyboard.press('Home');
  await sees(page, '#convergence', 'No controller is running');

  sim.child.kill('SIGINT');
  await sees(page, '#gone', 'The simulation has ended');
  t.deepEqual(page.problems, []);
});

test('hostile names stay text everywhere in the page', async (t) => {
  const page = await open(t, await served(t, await hostileTopology()));
  await page.getByRole('slider').fill('9000');
  await sees(page, '#events li', `${HOSTILE.switch} ${HOSTILE.port} blocking → forwarding`);
  t.is(await page.title(), `${HOSTILE.title} · treeswitch`);
  const labels = (await painted(page)).map(({ label }) => label);
  for (const part of ['switch', 'other', 'host'])
    t.true(labels.some((label) => label?.endsWith(HOSTILE[part])));

  for (const part of ['switch', 'other', 'host', 'link']) {
    await page.getByLabel('Inspect').selectOption({ label: HOSTILE[part] });
    await sees(page, '#inspector h2', HOSTILE[part]);
    if (part === 'switch') await sees(page, '.card h4', HOSTILE.port);
    t.is(await page.locator('main :is(img, svg, script), h1 *').count(), 0);
  }
  t.deepEqual(page.problems, []);
});

test('thirty switches fit the window with names that can be read, in both themes', async (t) => {
  const page = await open(t, await served(t, 'grid:5x6'), { colorScheme: 'dark' });
  await page.getByRole('slider').fill('9000');
  await sees(page, '#convergence', 'Converged');
  const graph = page.locator('#graph');
  const zoom = () => graph.evaluate((container) => container._cyreg.cy.zoom());
  const [{ x, y, width, height }, fitted] = [await graph.boundingBox(), await zoom()];
  const switches = (await painted(page)).filter(({ id }) => /^switch\d+$/.test(id));
  t.is(switches.length, 30);
  t.true(switches.every((node) => node.x > x && node.x < x + width && node.y > y && node.y < y + height));
  t.true(switches.every(({ fontSize }) => fontSize * fitted >= 12));

  await tabTo(page, graph);
  for (const key of '+++') await page.keyboard.press(key);
  t.truthy((await painted(page)).find(({ label }) => label === 'A BLK 19'));
  await page.keyboard.press('0');
  t.is(await zoom(), fitted);

  const paper = () =>
    page.locator('body').evaluate((body) => globalThis.getComputedStyle(body).backgroundColor);
  t.is(await paper(), 'rgb(16, 22, 29)');
  await page.getByRole('button', { name: 'Light theme' }).click();
  t.is(await paper(), 'rgb(255, 255, 255)');
  t.is((await paintedAs(page, 's2')).text, '#17212b');
  t.deepEqual(page.problems, []);
});

test('a page of another origin can neither read nor frame the view, even with its address', async (t) => {
  const url = await served(t, 'line:1');
  const other = createServer((_, response) =>
    response.setHeader('Content-Type', 'text/html').end(`<iframe src="${url}"></iframe>`),
  );
  await once(other.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => other.close());
  const page = await open(t, `http://127.0.0.1:${other.address().port}/`);
  t.is(await page.frames()[1].locator('#graph').count(), 0);
  const read = (address) =>
    fetch(`${address}api/state`).then(
      () => 'read',
      () => 'refused',
    );
  t.is(await page.evaluate(read, url), 'refused');
});

test("the Tree menu shows an instance's or a VLAN's tree, in the picture and the switch's panel", async (t) => {
  const page = await open(t, await served(t, join(REPOSITORY, 'configs/mstp.yaml')));
  const blocks = (link) =>
    until(`${link} blocked`, async () => (await paintedAs(page, link)).line === 'dashed');
  await page.getByRole('slider', { name: 'Time' }).fill('9000');
  await blocks('access-core2');
  await clickOn(page, 'access');
  await page.locator('#tree').selectOption('VLAN 20');
  await blocks('access-core1');
  await sees(page, '.card h4', 'eth2root, forwarding');
  await page.locator('#tree').selectOption('Instance 1');
  await blocks('access-core2');
  t.is(await page.locator('h1').textContent(), 'mstp, instance 1');
});

test("a switch's panel lists its rules, as text", async (t) => {
  const switches = { a: { rules: ['<i>telnet in=x dst-port=23 action=drop'] } };
  const page = await open(t, await served(t, { switches, hosts: { x: 'a' } }));
  await clickOn(page, 'a');
  await sees(page, '#inspector td', '<i>telnet (operator)in=eth1 dst-port=23 action=drop');
  t.is(await page.locator('#inspector td i').count(), 0);
});
