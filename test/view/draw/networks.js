// Networks that the tests of drawings and of the web view share.
import { loadTopology } from '../../../dist/topology/load.js';

/** Hubs, parallel links, a switch cabled to itself, trunks with few VLANs, and a switch by itself. */
export const ODDITIES = {
  switches: { core: 4096, left: null, right: null, island: null },
  hosts: { alice: { switch: 'left', vlan: 10 }, bob: { switch: 'right', vlan: 20 }, carol: null },
  links: [
    { ends: 'core left', vlans: '10,20' },
    { ends: 'core left', cost: 4 },
    'right right',
    { ends: 'core left right carol', name: 'lan', vlan: 10 },
  ],
};

/** Each would break out of its place in HTML, XML or DOT if it were not escaped. */
export const HOSTILE = {
  title: '</title><script>document.title="x"</script>',
  switch: '<img src=x onerror=a()>',
  other: '"];a--b[x="\\N\\',
  host: "&amp;</b>'\\G",
  port: '<b>&lt;"\\n',
  link: '<svg onload=a()>',
};

/** ring:3 under those names, which only a library's caller can give: files refuse most of them. */
export async function hostileTopology() {
  const { title, other, host, port, link } = HOSTILE;
  const names = { 'ring:3': title, s1: HOSTILE.switch, s2: other, h1: host, eth2: port, 's1-s2': link };
  const rename = (_, value) => (Object.hasOwn(names, value) ? names[value] : value);
  return JSON.parse(JSON.stringify(await loadTopology('ring:3')), rename);
}
