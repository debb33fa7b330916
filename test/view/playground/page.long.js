// The playground in a real browser, opened from disk.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import ava from 'ava';
import { PROTOCOL_NAMES } from '../../../dist/proto/model.js';
import { parseYamlTopology } from '../../../dist/topology/yaml.js';
import { writePlayground } from '../../../dist/view/playground/html.js';
import { scratchDir, treeswitch, until } from '../../support/processes.js';
import { needing } from '../../support/tools.js';
import { HOSTILE, hostileTopology } from '../draw/networks.js';
import { CHROMIUM, clickOn, closeBrowser, open, painted, sees } from '../web/support.js';

const test = needing(ava.serial, CHROMIUM);
ava.after.always(closeBrowser);

const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
const inspect = (page, value) => page.getByLabel('Inspect').selectOption(value);

async function playground(t, args, options) {
  const path = join(scratchDir(t), 'out.html');
  const { status, stderr } = await treeswitch(['sim', ...args, '--html', path]);
  t.is(status, 0, stderr);
  t.true(readFileSync(path).length <= 3_000_000);
  const page = await open(t, pathToFileURL(path).href, options);
  await sees(page, '#convergence', 'Converged');
  return page;
}

test('a network is built, changed under every protocol, and saved', async (t) => {
  const page = await playground(t, ['ring:3']);
  for (const protocol of PROTOCOL_NAMES.toReversed()) {
    await page.getByLabel('Protocol of every switch').selectOption(protocol);
    await sees(page, '#events', `runs ${protocol}`);
    await sees(page, '#convergence', protocol === 'none' ? 'loop' : 'Converged');
  }
  await press(page, 'Add a switch');
  await sees(page, '#inspector', '4 switches');
  await press(page, 'Add a link');
  await clickOn(page, 's4');
  await sees(page, '#editing', 'link s4 to');
  await clickOn(page, 's2');
  await sees(page, '#picker', 's4-s2');
  await inspect(page, 'switch s4');
  await press(page, 'Add a host');
  await sees(page, '#picker', 'h4');
  await page.getByLabel('Priority').fill('7');
  await page.keyboard.press('Enter');
  await sees(page, '#inspector h2', 'root');
  await page.getByText('Last BPDU, counters, settings').first().click();
  await page.getByLabel('Cost').first().fill('5');
  await page.keyboard.press('Enter');
  await sees(page, '#events', 'cost default → 5');
  await inspect(page, 'host h3');
  await press(page, 'Remove');
  await sees(page, '#inspector', '3 hosts');
  await inspect(page, 'switch s1');
  await press(page, 'Remove');
  await sees(page, '#inspector', '3 switches');
  await press(page, 'Undo');
  await sees(page, '#inspector', '4 switches');

  const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Save YAML')]);
  const { switches, hosts } = parseYamlTopology(
    readFileSync(await download.path(), 'utf8'),
    'saved',
    'saved',
  );
  t.like(switches[3], { name: 's4', config: { priority: 7, ports: [{ cost: 5 }] } });
  t.deepEqual(
    hosts.map(({ name }) => name),
    ['h1', 'h2', 'h4'],
  );
  t.deepEqual(page.problems, []);
});

test('BPDUs and frames move along the links and open, and a cut is mended', async (t) => {
  const page = await playground(t, ['course', '--protocol', 'rstp']);
  await press(page, 'Rewind to the start');
  const bpdu = page.locator('.flight.news').first();
  await until('a BPDU on a link', async () => {
    await press(page, 'Step to the next change');
    return bpdu.isVisible();
  });
  await bpdu.click();
  await sees(page, '#inspector', /Root path cost.*Flags.*proposal/);
  await press(page, 'Play');
  const places = new Set();
  await until('movement', async () => places.add(await bpdu.getAttribute('style')).size > 2);
  await page.getByRole('slider').press('End');

  await inspect(page, 'link rr-1-2');
  await press(page, 'Cut link');
  await sees(page, '#events', 'rr-0-2 alternate → root');
  await page.getByRole('slider').press('End');
  await inspect(page, 'host host2');
  await page.getByLabel('To').last().selectOption('host0');
  await press(page, 'Send');
  await page.locator('.flight.data').first().waitFor();
  await sees(page, '#events', 'host0 receives host2 → host0');
  t.deepEqual(page.problems, []);
});

test('on a phone, the quiz hides the roles and explains a mistake', async (t) => {
  const page = await playground(t, ['course'], { viewport: { width: 375, height: 700 } });
  await press(page, 'Quiz');
  await sees(page, '#inspector', '6 ports to go');
  const asked = async () => (await painted(page)).filter(({ picks }) => picks?.port?.startsWith('rr-'));
  t.deepEqual(
    (await asked()).map(({ label }) => label),
    Array(6).fill('?'),
  );
  t.notRegex(
    JSON.stringify(await painted(page)) + (await page.locator('body').innerText()),
    /★|root cost|blocking/,
  );
  const { x, y } = (await asked()).find(({ picks }) => picks.name === 'switch0' && picks.port === 'rr-0-1');
  await page.mouse.click(x, y);
  await sees(page, '#inspector', '5 ports to go');
  for (const port of ['switch0:rr-0-2', 'switch1:rr-0-1', 'switch1:rr-1-2', 'switch2:rr-0-2'])
    await page.getByLabel(`Role of ${port}`).selectOption('designated');
  await page.getByLabel('Role of switch2:rr-1-2').selectOption('root');
  await press(page, 'Check');
  await sees(page, '#inspector', /5 of 6 right.*alternate, not designated.*The lower bridge ID decides/);
  t.true(await page.locator('html').evaluate(({ scrollWidth, clientWidth }) => scrollWidth <= clientWidth));
  t.deepEqual(page.problems, []);
});

test('names stay text', async (t) => {
  const path = join(scratchDir(t), 'out.html');
  const topology = await hostileTopology();
  await writePlayground({ topology: { ...topology, name: `$&<!--<script>${HOSTILE.title}` }, seed: 1 }, path);
  const page = await open(t, pathToFileURL(path).href);
  await sees(page, '#title', '$&<!--<script></title>');
  await press(page, 'Quiz');
  await press(page, 'Check');
  await sees(page, '#inspector', `${HOSTILE.switch}:${HOSTILE.port}`);
  t.is(await page.locator('main :is(img, svg)').count(), 0);
  t.deepEqual(page.problems, []);
});

ava('what a playground cannot hold is refused', async (t) => {
  const cwd = scratchDir(t);
  const errorOf = async (...args) => (await treeswitch(['sim', ...args], { cwd })).stderr;
  t.regex(await errorOf('ring:65', '--html', 'a.html'), /at most 64/);
  t.regex(
    await errorOf('course', '--protocol', 'mine.js', '--html', 'a.html'),
    /only the built-in protocols/,
  );
  t.regex(await errorOf('course', '--html', 'net.yaml'), /End its name in \.html/);
});
