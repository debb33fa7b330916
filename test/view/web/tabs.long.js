// More tabs than a browser makes connections to one server.
import ava from 'ava';
import { NETWORK } from '../../support/netns.js';
import { needing } from '../../support/tools.js';
import { CHROMIUM, closeBrowser, newWindow, sees, startWeb } from './support.js';

const test = needing(ava, CHROMIUM, ...NETWORK);
ava.after.always(closeBrowser);

test('eight tabs follow a lab on one stream, and go on when the first is closed', async (t) => {
  const { child, url } = await startWeb(t, ['lab', 'ring:3', '--protocol=rstp']);
  const window = await newWindow(t);
  let streams = 0;
  window.on('request', (request) => (streams += request.url().endsWith('api/events')));
  const tabs = [];
  while (tabs.length < 8) {
    tabs.push(await window.newPage());
    await tabs.at(-1).goto(url);
    await sees(tabs.at(-1), '#mode', 'live lab');
  }
  t.is(streams, 1);

  await tabs.shift().close();
  child.stdin.write('link s1 s2 down\n');
  for (const tab of tabs) await sees(tab, '#events', 'is cut');
  t.is(streams, 2);
  child.stdin.end();
  for (const tab of tabs) await sees(tab, '#mode', 'disconnected');
});
