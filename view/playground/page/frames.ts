// The frames on the links: buttons that move over the graph, and the panel of one that is opened.
import { NO_ROOT } from '../../../controller/protocols/common/election.js';
import type { Topology } from '../../../topology/model.js';
import { decodeControl } from '../../../wire/control.js';
import { angleOf } from '../../draw/geometry.js';
import type { Point, Scene, SceneWire } from '../../draw/scene.js';
import { bpduFields, ethernetFields } from '../../web/frame-fields.js';
import { type Child, h } from '../../web/page/dom.js';
import { button, clock, facts } from '../../web/page/widgets.js';
import type { Flight, MovingFlight } from '../flights.js';

/** Frames keep to the right, so that two that meet are both seen. */
const LANE_PX = 11;
const MAX_SHOWN = 300;

const KINDS = {
  hpdu: ['HPDU', "PSTP's hello. It says only that this port is alive."],
  ppdu: ['PPDU', "PSTP's offer: the root that the sender knows, and its cost to get there."],
  config: ['BPDU', "STP's offer: the root that the sender knows, and its cost to get there."],
  rst: ['BPDU', "The sender's root and cost, with its port's role and state, and any proposal or agreement."],
  tcn: ['TCN', 'A topology change notification: learned addresses may have moved.'],
  unknown: ['control', "A controller's own frame."],
  data: ['frame', "A host's frame. Switches learn from its source, and forward it by its destination."],
} as const;

function kindOf({ kind, frame }: Flight): (typeof KINDS)[keyof typeof KINDS] {
  const message = decodeControl(frame);
  // PSTP's TCN is a PPDU with the worst vector there is.
  if (message?.kind === 'ppdu' && message.vector.rootId === NO_ROOT.rootId) return KINDS.tcn;
  return KINDS[kind === 'data' ? kind : (message?.kind ?? 'unknown')];
}

function titleOf(flight: Flight): string {
  return `${kindOf(flight)[0]} from ${flight.from.node}:${flight.from.port}`;
}

export function movingFrames(
  moving: readonly MovingFlight[],
  scene: Scene,
  toScreen: (point: Point) => Point,
  open: (flight: Flight) => void,
): Child {
  return moving.slice(0, MAX_SHOWN).map(({ flight, progress }) =>
    placesOf(flight, progress, scene).map(([start, end, part], copy) => {
      const [a, b] = [toScreen(start), toScreen(end)];
      const angle = angleOf(a, b);
      const x = a.x + (b.x - a.x) * part - LANE_PX * Math.sin(angle);
      const y = a.y + (b.y - a.y) * part + LANE_PX * Math.cos(angle);
      return h(
        'button',
        {
          ...{ type: 'button', class: `flight ${flight.kind}`, 'data-key': `${flight.id} ${copy}` },
          ...{ 'aria-label': titleOf(flight), style: `translate: ${x}px ${y}px; --angle: ${angle}rad` },
          onclick: () => open(flight),
        },
        flight.kind !== 'repeat' && kindOf(flight)[0],
      );
    }),
  );
}

/** The stretch that each copy is on, and how far along. A hub's copies leave it halfway through. */
function placesOf({ link, from }: Flight, progress: number, scene: Scene): [Point, Point, number][] {
  const wires = scene.wires.filter((wire) => wire.link === link);
  const isSender = (point: Point): boolean =>
    'switch' in point && 'name' in point
      ? point.switch === from.node && point.name === from.port
      : 'look' in point && point.look === 'host' && 'name' in point && point.name === from.node;
  const stretches = wires.map((wire) => endsOf(wire, scene));
  const own = stretches.find((ends) => ends.some(isSender));
  if (!own) return [];
  const [start, end] = isSender(own[0]) ? own : [own[1], own[0]];
  if (wires.length === 1) return [[start, end, progress]];
  if (progress <= 0.5) return [[start, end, progress * 2]];
  return stretches.filter((ends) => ends !== own).map(([hub, peer]) => [hub, peer, progress * 2 - 1]);
}

/** A switch's end is its port's badge. */
function endsOf({ from, to, ports }: SceneWire, { nodes }: Scene): [Point, Point] {
  const [a, b] = [from, to].map((id) => nodes.find((node) => node.id === id)!);
  const hasBadge = ({ look }: Scene['nodes'][number]): boolean => look !== 'host' && look !== 'hub';
  return [hasBadge(a!) ? ports[0]! : a!, hasBadge(b!) ? ports.at(-1)! : b!];
}

export function frameList(flights: readonly Flight[], open: (flight: Flight) => void): Child {
  const item = (flight: Flight): HTMLElement =>
    h(
      'li',
      {},
      button(titleOf(flight), () => open(flight), 'link'),
      h(
        'span',
        { class: 'quiet' },
        ` ${clock(flight.sentMs)}${flight.kind === 'repeat' ? ', nothing new' : ''}`,
      ),
    );
  return h('ul', { class: 'hints' }, flights.map(item));
}

export function framePanel(flight: Flight, topology: Topology, close: () => void): Child {
  const { frame, link, sentMs } = flight;
  const fields = flight.kind === 'data' ? [] : bpduFields(frame, topology);
  const bytes = Array.from(frame.subarray(0, 256), (byte) => byte.toString(16).padStart(2, '0'));
  return [
    h('h2', {}, titleOf(flight), button('Close', close, 'end')),
    h('p', {}, kindOf(flight)[1], h('span', { class: 'reason' }, `Sent on ${link} at ${clock(sentMs)}.`)),
    fields.length > 0 && [h('h3', {}, 'Fields'), facts(fields)],
    h('h3', {}, 'Ethernet'),
    facts(ethernetFields(frame, topology)),
    h('details', {}, h('summary', {}, 'Bytes'), h('code', {}, bytes.join(' '))),
  ];
}
