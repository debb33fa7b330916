// The loops that the manual permits: what must hold as one forms, and by when it must end. No other is excused.
import { instanceOfVlan, rootIn } from '../../dist/proto/instances.js';
import { LEASE_MS } from '../../dist/proto/model.js';
import { simulate } from '../../dist/sim/index.js';
import { expectedTree, portCost } from '../../dist/topology/tree.js';
import { viewOfVlan } from '../../dist/topology/vlan-groups.js';
import { decodeMstBpdu } from '../../dist/wire/index.js';

/** A hello time and a hold time: by then a designated port has sent a BPDU over a mended link. */
const FIRST_BPDU_MS = 3000;
/** Three hello times. The standard's only limit is max age, which would hide a handshake that does nothing. */
const COUNTING_MS = 6000;
const MAX_AGE_MS = 20_000;
/** Between a simulated dataplane and its controller, both ways. */
const TRANSIT_MS = 1;
const STP_HOLD_MS = 1000;

/** When the first, or the last, of the unheard ports has been heard and answered, or a lease has run out instead. */
function answeredMs(pick, { unheard, delayMs, controllerLossesMs }) {
  const dueMs = pick(...unheard.map(({ outage }) => outage.endMs)) + delayMs;
  const leaseEndsMs = controllerLossesMs.filter((atMs) => atMs <= dueMs).map((atMs) => atMs + LEASE_MS);
  return Math.max(dueMs, ...leaseEndsMs) + TRANSIT_MS;
}

/**
 * docs/pstp.md, docs/ieee.md and docs/mstp.md state these. Each is asked of a link, and gives the time by which the loop
 * must end, or false. `rivals` are the link's designated ports if it has several, and `unheard` those of
 * them whose BPDUs a one-way failure has kept from the others.
 */
const CASES = {
  pstp: {
    'an unheard designated port on a shared segment': (link) =>
      link.shared && link.unheard.length > 0 && answeredMs(Math.max, link),
    'a cable that is one-way from the start': (link) =>
      !link.shared && link.unheard.some(({ sentHpdu }) => !sentHpdu) && answeredMs(Math.min, link),
  },
  stp: {
    'an unheard designated port': (link) =>
      link.unheard.length > 0 && answeredMs(Math.max, link) + STP_HOLD_MS,
  },
  rstp: {
    'two designated ports that are both unheard': (link) =>
      link.unheard.length > 1 && answeredMs(Math.min, link),
    'an edge port facing an unheard designated port': ({ rivals, unheard, delayMs }, { timeMs }) =>
      unheard.length > 0 && rivals.some(({ edge }) => edge) && timeMs + delayMs + TRANSIT_MS,
    'counting to infinity': (_, { allStale, timeMs }) => allStale && timeMs + COUNTING_MS,
  },
};
CASES.mstp = {
  ...CASES.rstp,
  'counting to infinity, for up to max age': (_, { allStale, timeMs }) => allStale && timeMs + MAX_AGE_MS,
  "an RSTP bridge that keeps a former regional root's word": ({ outdated }, { timeMs }) =>
    outdated && timeMs + COUNTING_MS,
};

/** For each of a run's `loops`, the name of the case that permits it, if one does. It runs the scenario again. */
export async function excusesFor(loops, description, options) {
  if (loops.length === 0) return [];
  const sim = await simulate(description, options);
  const links = followLinks(sim);
  const scenes = [];
  // Some loops end in the instant in which they form, so the scene is taken as the monitor reports each.
  sim.onEvent(({ kind, text }) => {
    const loop = loops[scenes.length];
    if (!loop || kind !== 'violation' || !text.startsWith('loop')) return;
    const view = viewOfVlan(sim.view(), loop.vlan ?? 1);
    const stale = staleClaimants(sim.view(), links, loop.vlan);
    const crossed = loop.ports.map(({ node, port }) =>
      stateOf(links.get(`${node}:${port}`), view, sim.nowMs),
    );
    scenes.push({
      ...loop,
      crossed,
      others: [],
      allStale: loop.ports.every(({ node }) => stale.includes(node)),
    });
  });
  // The monitor reports loops that overlap as one, so a permitted case on another link may prolong it.
  sim.watch(() => {
    const scene = scenes.at(-1);
    if (!(sim.nowMs < scene?.endMs)) return;
    const view = viewOfVlan(sim.view(), scene.vlan ?? 1);
    for (const link of new Set(links.values())) scene.others.push(stateOf(link, view, sim.nowMs));
  });
  sim.run(Math.ceil(Math.max(...loops.map(({ timeMs, endMs = timeMs }) => endMs))));
  return scenes.map((scene) => {
    const cases = casesOn(scene.crossed, scene);
    const inTime = ({ limitMs }) => scene.endMs <= limitMs;
    return (cases.find(inTime) ?? (casesOn(scene.others, scene).some(inTime) ? cases[0] : undefined))?.name;
  });
}

function casesOn(links, scene) {
  return links.flatMap((link) =>
    link.protocols
      .flatMap((protocol) => Object.entries(CASES[protocol] ?? {}))
      .map(([name, limit]) => ({ name, limitMs: limit(link, scene) }))
      .filter(({ limitMs }) => limitMs !== false),
  );
}

/** Whether this is an RSTP bridge's root port, and the last MST BPDU on it offers less than the bridge claims. */
function keepsOldWord(status, portName) {
  const port = status?.protocol === 'rstp' && status.ports.find(({ name }) => name === portName);
  const bpdu = port?.role === 'root' && port.lastBpdu && decodeMstBpdu(port.lastBpdu.frame);
  if (bpdu?.role !== 'designated') return false;
  const { rootId, rootPathCost } = bpdu.vector;
  return compareRoots(status.root, { rootId, rootPathCost: rootPathCost + portCost(port, 'rstp') }) < 0;
}

function stateOf(link, { statuses }, nowMs) {
  const { ends } = link;
  const designated = ends.flatMap((end) => {
    const { role, edge } = statuses.get(end.node)?.ports.find(({ name }) => name === end.port) ?? {};
    return role === 'designated' ? [{ ...end, edge }] : [];
  });
  const rivals = designated.length > 1 ? designated : [];
  const unheard = rivals.filter(({ outage }) => outage?.endMs + TRANSIT_MS >= nowMs);
  const outdated = ends.some(({ node, port }) => keepsOldWord(statuses.get(node), port));
  return {
    ...link,
    rivals,
    unheard,
    outdated,
    protocols: ends.map(({ node }) => statuses.get(node)?.protocol),
  };
}

/**
 * The switches that claim a better root, or a lower cost, than the links that work can give them: in the
 * CIST, within their region, or in the VLAN's instance.
 */
function staleClaimants(view, links, vlan = 1) {
  const failed = [...links.values()].filter(({ ends }) => ends.some(({ muted }) => muted));
  const cutLinks = new Set([...view.cutLinks, ...failed.map(({ name }) => name)]);
  return [...expectedTree({ ...view, cutLinks })].flatMap(([name, best]) => {
    const status = view.statuses.get(name);
    const instance = instanceOfVlan(status.bridge, vlan);
    const inside = (id) => best.instances.has(id) && compareRoots(rootIn(status, id), best.instances.get(id));
    return (compareRoots(status.root, best) || inside(0)) < 0 || inside(instance) < 0 ? [name] : [];
  });
}

function compareRoots(claim, best) {
  const { rootId, rootPathCost } = claim ?? best;
  return rootId === best.rootId ? rootPathCost - best.rootPathCost : rootId < best.rootId ? -1 : 1;
}

/**
 * The links by port, as `s1:eth2`, kept up to date. An end's `outage` lasts from a one-way failure until its
 * next BPDU arrives. `sentHpdu` says that one of its HPDUs has crossed since the carrier came up.
 */
function followLinks(sim) {
  const links = new Map();
  for (const spec of sim.topology.links) {
    const link = {
      ...spec,
      controllerLossesMs: [],
      ends: spec.ends.map(({ node, port }) => ({ node, port })),
    };
    for (const { node, port } of link.ends) links.set(`${node}:${port}`, link);
  }
  sim.onEvent(({ timeMs, kind, text, ...where }) => {
    const [verb, ...words] = text.split(' ');
    const [node, port, state] = kind === 'action' ? words : [where.node, where.port];
    const link = links.get(`${node}:${port}`);
    const end = link?.ends.find((end) => end.node === node && end.port === port);
    if (verb === 'one-way' && state === 'down') {
      if (!(end.outage?.endMs > timeMs)) end.outage = {};
      end.outage.endMs = Infinity;
      end.muted = true;
    } else if (verb === 'one-way' && end.muted) {
      end.outage.endMs = timeMs + FIRST_BPDU_MS;
      end.muted = false;
    } else if (verb === 'controller' && ['stop', 'hang'].includes(words[1])) {
      for (const [name, each] of links) if (name.startsWith(`${node}:`)) each.controllerLossesMs.push(timeMs);
    } else if (kind === 'state' && text === 'disabled') {
      for (const each of link.ends) each.sentHpdu = false;
    } else if (verb === 'sends' && end && !end.muted) {
      if (words[0].startsWith('HPDU')) end.sentHpdu = true;
      else if (end.outage) end.outage.endMs = Math.min(end.outage.endMs, timeMs + link.delayMs);
    }
  });
  return links;
}
