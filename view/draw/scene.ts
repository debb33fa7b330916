// A network as it is shown: what stands where, and how it looks. Drawings and the web page paint this.
import type { PortRole, PortState } from '../../proto/model.js';

/** In points, with y growing downwards. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

/** A rectangle around its centre. */
export interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

export type NodeLook = 'switch' | 'root' | 'uncontrolled' | 'stopped' | 'host' | 'hub';
export type PortLook = 'root' | 'forwarding' | 'waiting' | 'blocked' | 'down';
export type WireLook = 'active' | 'waiting' | 'blocked' | 'down' | 'cut';

export interface SceneNode extends Box {
  /** IDs are made up, so that no name from a file is ever read as syntax. */
  readonly id: string;
  /** The name of the switch or host, or of a hub's link. */
  readonly name: string;
  /** The name, shortened to fit. */
  readonly title: string;
  readonly details: readonly string[];
  readonly look: NodeLook;
  /** A host's VLAN. Otherwise 0. */
  readonly vlan: number;
}

/** The badge of a switch's port, which sits on its wire. */
export interface ScenePort extends Box {
  readonly id: string;
  readonly switch: string;
  readonly name: string;
  readonly role: PortRole;
  readonly state: PortState;
  readonly lines: readonly string[];
  /** The role's letter, for where there is no room for more. */
  readonly letter: string;
  readonly look: PortLook;
}

/** A cable, or one spoke of a hub. It runs from a node, through its ports' badges, to a node. */
export interface SceneWire {
  readonly id: string;
  readonly link: string;
  readonly from: string;
  readonly to: string;
  readonly ports: readonly ScenePort[];
  readonly look: WireLook;
  readonly toHost: boolean;
  /** "cut", or the VLANs of a link between switches that does not carry them all. */
  readonly label: string;
  readonly labelAt: Point;
}

export interface Scene {
  readonly title: string;
  readonly nodes: readonly SceneNode[];
  readonly wires: readonly SceneWire[];
}
