// How each look is painted, for drawings and the web page alike. Every look has a form of its own.
import type { Palette } from './palette.js';
import type { NodeLook, PortLook, WireLook } from './scene.js';

export interface Stroke {
  readonly colour: string;
  readonly width: number;
  readonly line: 'solid' | 'dashed' | 'dotted';
}

export interface Paint extends Stroke {
  readonly fill: string;
  readonly text: string;
  readonly shape: 'rounded' | 'square' | 'octagon';
}

export function nodePaints(palette: Palette): Record<NodeLook, Paint> {
  const { ink, faint, paper } = palette;
  const plain = {
    colour: ink,
    width: 1.5,
    line: 'solid',
    fill: palette.node,
    text: ink,
    shape: 'rounded',
  } as const;
  return {
    switch: plain,
    root: { ...plain, colour: palette.root, width: 4, fill: palette.rootFill },
    uncontrolled: { ...plain, colour: palette.blocked, width: 2, line: 'dashed' },
    stopped: { ...plain, colour: faint, line: 'dotted', fill: paper, text: faint },
    host: { ...plain, colour: faint, width: 1, shape: 'square' },
    hub: { ...plain, colour: faint, fill: paper, shape: 'octagon' },
  };
}

export function portPaints(palette: Palette): Record<PortLook, Paint> {
  const { tree, waiting, blocked, faint, paper } = palette;
  const plain = {
    colour: tree,
    width: 1,
    line: 'solid',
    fill: paper,
    text: palette.ink,
    shape: 'rounded',
  } as const;
  return {
    root: { ...plain, fill: tree, text: paper },
    forwarding: plain,
    waiting: { ...plain, colour: waiting, width: 1.5, line: 'dashed', fill: palette.waitingFill },
    blocked: {
      ...plain,
      colour: blocked,
      width: 2.5,
      fill: palette.blockedFill,
      text: blocked,
      shape: 'square',
    },
    down: { ...plain, colour: faint, line: 'dotted', text: faint },
  };
}

export function wireStroke(palette: Palette, look: WireLook, toHost: boolean): Stroke {
  const strokes: Record<WireLook, Stroke> = {
    active: { colour: palette.tree, width: 5, line: 'solid' },
    waiting: { colour: palette.waiting, width: 3.5, line: 'dashed' },
    blocked: { colour: palette.blocked, width: 1.5, line: 'dashed' },
    down: { colour: palette.faint, width: 1.5, line: 'dotted' },
    cut: { colour: palette.faint, width: 1.5, line: 'dotted' },
  };
  return toHost ? { ...strokes[look], width: 1.5 } : strokes[look];
}

/** What a legend says of each look. */
export const WIRE_KEY = [
  ['active', 'in the tree'],
  ['waiting', 'waiting'],
  ['blocked', 'blocked'],
  ['down', 'down or cut'],
] as const;

export const PORT_KEY = [
  ['root', 'R', 'root port'],
  ['forwarding', 'D', 'designated'],
  ['blocked', 'A', 'alternate'],
  ['blocked', 'B', 'backup'],
] as const;

export const STATE_KEY = 'FWD forwarding · LRN learning · LIS listening · BLK blocking · OFF disabled';
