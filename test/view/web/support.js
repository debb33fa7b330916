// A browser for the page, and the commands that serve it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chromium } from 'playwright-core';
import { TREESWITCH, until } from '../../support/processes.js';
import { findProgram, program } from '../../support/tools.js';

export const CHROMIUM = program('chromium');
const PATIENCE_MS = 60_000;
/** Without these, Chromium calls home. */
const OFFLINE = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

let browser;

export async function closeBrowser() {
  await (await browser)?.close();
}

/** A browser context. Its tabs share connections, as a user's do. */
export async function newWindow(t, options = {}) {
  browser ??= chromium.launch({ executablePath: findProgram('chromium'), args: OFFLINE });
  const window = await (await browser).newContext({ viewport: { width: 1280, height: 800 }, ...options });
  t.teardown(() => window.close());
  window.setDefaultTimeout(PATIENCE_MS);
  return window;
}

/** A new tab. `page.problems` gathers script errors, policy violations, dialogs and requests to elsewhere. */
export async function open(t, url, options = {}) {
  const page = await (await newWindow(t, options)).newPage();
  page.problems = [];
  page.on('pageerror', (error) => page.problems.push(error.message));
  page.on('dialog', (dialog) => page.problems.push(`dialog: ${dialog.message()}`));
  page.on('request', (request) => request.url().startsWith(url) || page.problems.push(request.url()));
  page.on('console', (message) => {
    if (/Content.Security|Trusted|style|mapping/i.test(message.text())) page.problems.push(message.text());
  });
  await page.goto(url);
  return page;
}

/** Waits until the element has this text. */
export const sees = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor();

/** Starts a command with `--web`. Its input stays open. */
export async function startWeb(t, args) {
  const [node, main] = TREESWITCH;
  const child = spawn(node, [main, ...args, '--web']);
  const exited = once(child, 'exit');
  t.teardown(async () => {
    child.kill();
    await exited;
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const printed = () => {
    if (child.exitCode !== null) throw new Error(output);
    return /http:\/\/127\.0\.0\.1:\S+(?=\s)/.exec(output)?.[0];
  };
  return { child, exited, url: await until('the address', printed, PATIENCE_MS) };
}

/** What the graph has painted: each element's data, with where its middle is in the window. */
export function painted(page) {
  return page.locator('#graph').evaluate((container) => {
    const { left, top } = container.getBoundingClientRect();
    return container._cyreg.cy.elements().map((element) => {
      const ends = (element.isNode() ? element : element.connectedNodes()).map((node) =>
        node.renderedPosition(),
      );
      const [x, y] = ['x', 'y'].map((axis) => (ends[0][axis] + ends.at(-1)[axis]) / 2);
      return { ...element.data(), x: left + x, y: top + y };
    });
  });
}

/** The middle stretch of a cable between switches, the first of a host's, or a node. */
export async function paintedAs(page, name) {
  const parts = (await painted(page)).filter(({ picks }) => picks?.name === name && !picks.port);
  const edges = parts.filter(({ source }) => source);
  return edges.length > 0 ? edges[(edges.length - 1) >> 1] : parts[0];
}

/** Clicks on the canvas with the mouse. */
export async function clickOn(page, name) {
  const { x, y } = await paintedAs(page, name);
  await page.mouse.click(x, y);
}

/** Presses Tab until `locator` has the focus, which fails if the keyboard cannot reach it. */
export async function tabTo(page, locator, key = 'Tab') {
  await locator.waitFor();
  for (let presses = 0; presses < 60; presses++) {
    if (await locator.evaluate((element) => element.matches(':focus'))) return;
    await page.keyboard.press(key);
  }
  throw new Error(`Tab does not reach ${locator}`);
}
