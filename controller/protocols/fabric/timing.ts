/** How often each port sends LLDP. */
export const PROBE_MS = 400;
/** A neighbour or a switch that is silent this long is gone. It outlasts a lease and a probe. */
export const SILENCE_MS = 3000;
/** How long a port listens for bridges before it serves hosts: an edge port, and any other. */
export const EDGE_WAIT_MS = 100;
export const AUTO_EDGE_WAIT_MS = 3000;
/** A neighbour that has only just been heard is no problem yet. */
export const DISCOVERY_MS = 1000;
/** After a link has left the tree, floods have this long to die out. A new link could bring them back. */
export const DRAIN_MS = 50;
/** Events that come within this time are answered together. */
export const GATHER_MS = 1;
/** When a host or group that no rule needs is forgotten. */
export const FORGET_MS = 60_000;
