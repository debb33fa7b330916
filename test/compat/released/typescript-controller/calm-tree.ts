// A small, whole spanning-tree controller, to copy and change. Its frames are 802.1D configuration BPDUs.
//
// One rule keeps it from looping: when a bridge's view of the tree changes, its ports to other bridges
// stop forwarding until the view has been calm for a while. By then every neighbour has heard that view,
// and bridges that agree with all their neighbours cannot form a cycle.
import { compareVectors, DEFAULT_COSTS, elect, explainRole, offerOn, Outbox, roleOf } from 'treeswitch';
import type { Bridge, Candidate, Controller, ControllerEvent, Election } from 'treeswitch';
import type { Port, Protocol, Snapshot, Step } from 'treeswitch';
import { type ConfigBpdu, decodeBpdu, encodeBpdu, sameBridge } from 'treeswitch/wire';

const HELLO_MS = 1000;
/** News goes out at once, but no more often than this. */
const NEWS_MS = 100;
const FORGET_MS = 3500;
const CALM_MS = 4000;
/** The message age counts hops, so that word of a root that has died cannot circle for ever. */
const MAX_HOPS = 40;
const TIMES = { maxAgeS: MAX_HOPS, helloS: HELLO_MS / 1000, forwardDelayS: CALM_MS / 1000 };

interface Link {
  port: Port;
  edge: boolean;
  /** The best BPDU on its segment. */
  heard?: ConfigBpdu & { readonly untilMs: number };
}

class CalmTree implements Controller {
  private bridge: Bridge;
  private readonly outbox: Outbox;
  /** The ports that are up. */
  private readonly links = new Map<number, Link>();
  private view = '';
  private calmAtMs = -Infinity;
  private sentMs = -Infinity;
  private sendMs = -Infinity;

  constructor(snapshot: Snapshot, nowMs: number) {
    this.bridge = snapshot.bridge;
    this.outbox = new Outbox(snapshot);
    for (const port of snapshot.ports) this.portChanged(port);
    for (const { port, frame, ageMs } of snapshot.heard) this.hear(port, frame, nowMs - ageMs);
    // After a restart that finds the same tree, with no port on its way to forwarding, the calm goes on.
    const election = this.elect(nowMs);
    const unchanged = election.candidates.every((candidate) => {
      const { role, state } = this.links.get(candidate.number)!.port;
      return role === roleOf(election, candidate) && state !== 'listening';
    });
    const { rootId, rootPathCost } = snapshot.root ?? {};
    if (unchanged && rootId === election.rootId && rootPathCost === election.rootPathCost) {
      this.view = this.viewOf(election);
    }
  }

  handle(event: ControllerEvent, nowMs: number): Step {
    if (event.type === 'bridge') this.bridge = event.bridge;
    if (event.type === 'port') this.portChanged(event.port);
    if (event.type === 'frame') this.hear(event.port, event.frame, nowMs);

    const election = this.elect(nowMs);
    const view = this.viewOf(election);
    if (view !== this.view) {
      this.view = view;
      this.calmAtMs = nowMs + CALM_MS;
      this.sendMs = this.sentMs + NEWS_MS;
    }
    this.setPorts(election, nowMs);
    if (nowMs >= this.sendMs) this.sendBpdus(election, nowMs);

    const expiries = Array.from(this.links.values(), ({ heard }) => heard?.untilMs ?? Infinity);
    const deadlines = [this.sendMs, this.calmAtMs, ...expiries].filter((ms) => ms > nowMs);
    return { commands: this.outbox.take(), deadlineMs: Math.min(...deadlines) };
  }

  private portChanged(port: Port): void {
    this.outbox.portChanged(port);
    if (port.up) this.links.set(port.number, { edge: port.edge, ...this.links.get(port.number), port });
    else this.links.delete(port.number);
  }

  private hear(port: number, frame: Uint8Array, atMs: number): void {
    const link = this.links.get(port);
    const bpdu = decodeBpdu(frame);
    if (!link || bpdu?.kind !== 'config') return;
    link.edge = false;
    const [old, news] = [link.heard?.vector, bpdu.vector];
    // Worse news counts only from the port that gave the better.
    const sameSender = old && sameBridge(old.bridgeId, news.bridgeId) && old.portId === news.portId;
    if (old && !sameSender && compareVectors(old, news) < 0) return;
    link.heard = bpdu.times.messageAgeS < MAX_HOPS ? { ...bpdu, untilMs: atMs + FORGET_MS } : undefined;
  }

  private elect(nowMs: number): Election {
    const links = [...this.links.values()];
    for (const link of links) if (link.heard && link.heard.untilMs <= nowMs) link.heard = undefined;
    return elect(this.bridge.id, links.map(candidateOf));
  }

  private viewOf(election: Election): string {
    const toBridges = election.candidates.filter(({ number }) => !this.links.get(number)!.edge);
    const roles = toBridges.map((candidate) => [candidate.id, roleOf(election, candidate)]);
    return JSON.stringify([election.bridgeId, election.rootId, election.rootPathCost, roles]);
  }

  private setPorts(election: Election, nowMs: number): void {
    this.outbox.setRoot(election);
    for (const candidate of election.candidates) {
      const { edge } = this.links.get(candidate.number)!;
      const role = roleOf(election, candidate);
      const inTree = role === 'root' || role === 'designated';
      const open = edge || nowMs >= this.calmAtMs;
      this.outbox.setRole(candidate.number, role, explainRole(election, candidate));
      this.outbox.setState(candidate.number, !inTree ? 'blocking' : open ? 'forwarding' : 'listening');
    }
  }

  private sendBpdus(election: Election, nowMs: number): void {
    const upstream = this.links.get(election.rootPort)?.heard;
    const times = { ...TIMES, messageAgeS: upstream ? upstream.times.messageAgeS + 1 : 0 };
    for (const candidate of election.candidates) {
      // With no word of changes elsewhere, an address that may have moved has to be forgotten soon.
      if (!this.links.get(candidate.number)!.edge) this.outbox.flush(candidate.number, CALM_MS);
      if (roleOf(election, candidate) !== 'designated') continue;
      const vector = offerOn(election, candidate.id);
      const bpdu = {
        kind: 'config',
        vector,
        times,
        topologyChange: false,
        topologyChangeAck: false,
      } as const;
      this.outbox.send(candidate.number, encodeBpdu(this.bridge.address, bpdu));
    }
    this.sentMs = nowMs;
    this.sendMs = nowMs + HELLO_MS;
  }
}

function candidateOf({ port, heard }: Link): Candidate {
  return { number: port.number, id: port.id, cost: port.cost || DEFAULT_COSTS.stp, heard: heard?.vector };
}

const protocol: Protocol = {
  name: 'calm-tree',
  create() {
    let tree: CalmTree;
    return {
      handle(event, nowMs) {
        if (event.type === 'snapshot') tree = new CalmTree(event.snapshot, nowMs);
        return tree.handle(event, nowMs);
      },
    };
  },
};
export default protocol;
