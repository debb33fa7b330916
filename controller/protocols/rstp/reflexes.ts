// All that RSTP does for reflexes, wrapped round a controller that knows nothing of them. Only the next
// events are guessed: each answer comes from running the machines on a copy. A wrong guess never fires.
import { isDeepStrictEqual } from 'node:util';
import { MAX_REFLEXES } from '../../../proto/model.js';
import { decodeBpdu, encodeBpdu, type RstBpdu } from '../../../wire/bpdu.js';
import { readMac, SOURCE } from '../../../wire/ethernet.js';
import { addCost } from '../common/election.js';
import { startOnSnapshot } from '../common/start.js';
import type { Controller, ControllerEvent, Forecast, Outlook, Step } from '../../controller.js';
import { firstEndMs, type Timer } from '../ieee/timer.js';
import { TreeController, type TreeProtocol } from '../ieee/tree-controller.js';
import type { RstpBridge } from './bridge.js';
import type { RstpPort } from './port.js';

/** Each answer costs a copy of every port, so a larger bridge prepares fewer. */
const MAX_PORT_COPIES = 1024;

const OPEN = { proposal: false, topologyChange: true, learning: true, forwarding: true };
const PROPOSING = {
  role: 'designated',
  proposal: true,
  agreement: false,
  topologyChange: false,
  learning: false,
  forwarding: false,
} as const;

/** A BPDU that a port may hear, or without one, the loss of its link. */
interface Guess {
  readonly port: RstpPort;
  readonly bpdu?: RstBpdu;
}

/** The plain controller, and the last frame that each port has heard from a bridge, to guess the next from. */
class Rstp extends TreeController<RstpBridge> {
  readonly lastFrames = new Map<number, Uint8Array>();

  override handle(event: ControllerEvent, nowMs: number): Step {
    if (event.type === 'port' && !event.port.up) this.lastFrames.delete(event.port.number);
    const heard = event.type === 'snapshot' ? event.snapshot.heard : event.type === 'frame' ? [event] : [];
    for (const { port, frame } of heard) if (decodeBpdu(frame)) this.lastFrames.set(port, frame);
    return super.handle(event, nowMs);
  }
}

export function withReflexes(protocol: TreeProtocol<RstpBridge>): Controller {
  let rstp: Rstp;
  const plain = startOnSnapshot((snapshot, nowMs) => (rstp = new Rstp(protocol, snapshot, nowMs)));
  return {
    ...plain,
    // Someone who has put their own `handle` in its place would answer differently.
    foresee(nowMs) {
      return this.handle === plain.handle ? forecast(rstp, nowMs) : { forecasts: [] };
    },
  };
}

function forecast(controller: Rstp, nowMs: number): Outlook | undefined {
  const { ports } = controller.tree;
  // A link to another bridge has just come up, so more news is on its way.
  if (ports.some(({ operEdge, mdelayWhile }) => !operEdge && mdelayWhile.running)) return undefined;
  let budget = Math.min(MAX_REFLEXES, Math.floor(MAX_PORT_COPIES / ports.length));

  const answer = (state: Rstp, guesses: readonly Guess[]): Forecast[] =>
    guesses.flatMap(({ port, bpdu }) => {
      if (budget === 0) return [];
      budget--;
      const frame = bpdu && frameLike(state.lastFrames.get(port.number)!, bpdu);
      const event: ControllerEvent = frame
        ? { type: 'frame', port: port.number, frame }
        : { type: 'port', port: { ...port.config, up: false, state: 'disabled' } };
      const copy = deepCopy(state);
      const { commands } = copy.handle(event, nowMs);
      return [{ port: port.number, frame, commands, next: answer(copy, replies(state.tree, copy)) }];
    });

  const problemEndsMs = Math.min(...ports.map(({ deafNeighbour }) => deafNeighbour.deadlineMs));
  const untilMs = firstEndMs(ports.flatMap(relevantTimers), problemEndsMs);
  return { forecasts: answer(controller, firstEvents(controller)), untilMs };
}

/** Until one of these ends, an answer is the same whenever the event comes. */
function relevantTimers(port: RstpPort): Timer[] {
  // The first only brings a hello. When the second ends, a role changes, and that drops the reflexes.
  const idle = [port.helloWhen, port.rcvdInfoWhile];
  // These start again before they are next looked at.
  if (port.role === 'alternate' || port.role === 'backup') idle.push(port.fdWhile);
  if (!port.proposing) idle.push(port.edgeDelayWhile);
  return port.timers.filter((timer) => !idle.includes(timer));
}

/** The root port's come first, then the alternate ports'. Their failures cost the most. */
function firstEvents(controller: Rstp): Guess[] {
  const rank = ({ role }: RstpPort): number => ['alternate', 'root'].indexOf(role);
  return controller.tree.ports
    .filter(({ operEdge }) => !operEdge)
    .sort((a, b) => rank(b) - rank(a))
    .flatMap((port) => {
      const last = lastBpdu(controller, port);
      return [{ port }, ...(last ? news(controller.tree, port, last) : []).map((bpdu) => ({ port, bpdu }))];
    });
}

/**
 * What a neighbour says after a failure on its far side. One that called its end a root port may have made
 * it an alternate port since, for it need not say so.
 */
function news(bridge: RstpBridge, port: RstpPort, last: RstBpdu): RstBpdu[] {
  const changed = { ...last, topologyChange: true };
  if (port.role === 'designated') {
    const joining = takingThisWay(bridge, port, last);
    return last.role === 'root' ? distinct(changed, joining) : [joining];
  }
  const { rootId, bridgeId } = last.vector;
  if (rootId === bridgeId) return [changed];
  const cutOff: RstBpdu = {
    ...last,
    ...PROPOSING,
    vector: { ...last.vector, rootId: bridgeId, rootPathCost: 0 },
    times: { ...last.times, messageAgeS: 0 },
  };
  return [cutOff, changed];
}

/** What neighbours answer to the proposals and agreements of the step from `before` to `after`. */
function replies(before: RstpBridge, after: Rstp): Guess[] {
  const { tree } = after;
  const lostRoot = tree.election.rootId > before.election.rootId;
  const repliesOn = (port: RstpPort, last: RstBpdu): RstBpdu[] => {
    const was = before.port(port.number)!;
    if (port.agree && last.proposal) return [{ ...last, ...OPEN }];
    if (!port.proposing || was.proposing) return [];
    return lostRoot && was.role === 'designated'
      ? offeringItsWay(before, last)
      : [takingThisWay(tree, port, last)];
  };
  return tree.ports.flatMap((port) => {
    const last = lastBpdu(after, port);
    return last ? repliesOn(port, last).map((bpdu) => ({ port, bpdu })) : [];
  });
}

/** The neighbour still has a way to the root: at the cost that it last gave, or at this bridge's. */
function offeringItsWay({ election, designatedTimes }: RstpBridge, last: RstBpdu): RstBpdu[] {
  const offer = { ...last, ...PROPOSING };
  return distinct(offer, {
    ...offer,
    vector: { ...last.vector, rootId: election.rootId, rootPathCost: election.rootPathCost },
    times: { ...designatedTimes, helloS: last.times.helloS },
  });
}

/** The neighbour makes its end of the link its root port. That is taken to cost what this end does. */
function takingThisWay(bridge: RstpBridge, port: RstpPort, last: RstBpdu): RstBpdu {
  const { rootId, rootPathCost } = bridge.election;
  const times = bridge.designatedTimes;
  return {
    ...last,
    ...OPEN,
    role: 'root',
    agreement: true,
    vector: { ...last.vector, rootId, rootPathCost: addCost(rootPathCost, port.cost) },
    times: { ...times, messageAgeS: times.messageAgeS + 1, helloS: last.times.helloS },
  };
}

function distinct(first: RstBpdu, second: RstBpdu): RstBpdu[] {
  return isDeepStrictEqual(first, second) ? [first] : [first, second];
}

function lastBpdu(controller: Rstp, port: RstpPort): RstBpdu | undefined {
  const frame = port.config.pointToPoint ? controller.lastFrames.get(port.number) : undefined;
  const bpdu = frame && decodeBpdu(frame);
  return bpdu?.kind === 'rst' ? bpdu : undefined;
}

/** From the same address as `last`, and as long: not every bridge pads its frames. */
function frameLike(last: Uint8Array, bpdu: RstBpdu): Uint8Array {
  return encodeBpdu(readMac(last, SOURCE), bpdu).slice(0, last.length);
}

/**
 * Copies objects, arrays, maps and sets deeply, keeping their classes and the links among them. Frames are
 * shared. It cannot see what closures and `#private` fields hold.
 */
export function deepCopy<T>(original: T): T {
  return copy(original, new Map()) as T;
}

function copy(value: unknown, copies: Map<unknown, unknown>): unknown {
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return value;
  const known = copies.get(value);
  if (known) return known;
  if (Array.isArray(value)) {
    const array: unknown[] = [];
    copies.set(value, array);
    for (const item of value) array.push(copy(item, copies));
    return array;
  }
  if (value instanceof Map) {
    const map = new Map();
    copies.set(value, map);
    for (const [key, item] of value) map.set(copy(key, copies), copy(item, copies));
    return map;
  }
  if (value instanceof Set) {
    const set = new Set();
    copies.set(value, set);
    for (const item of value) set.add(copy(item, copies));
    return set;
  }
  const object = Object.create(Object.getPrototypeOf(value) as object | null) as Record<string, unknown>;
  copies.set(value, object);
  for (const key of Object.keys(value)) object[key] = copy((value as Record<string, unknown>)[key], copies);
  return object;
}
