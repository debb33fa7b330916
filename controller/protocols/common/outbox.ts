// Collects one step's commands. It knows what the dataplane already has, so a protocol can simply
// state what it wants, and a restarted one leaves alone the ports that are already right.
import type { Command, Port, PortRole, PortState, Root, Snapshot } from '../../../proto/model.js';

type Setting = Pick<Port, 'up' | 'state' | 'edge' | 'role' | 'reason' | 'problem' | 'memo'>;
type Draft = { -readonly [Key in keyof Setting]: Setting[Key] };

export class Outbox {
  private readonly sent = new Map<number, Setting>();
  private readonly drafts = new Map<number, Draft>();
  private root: Root | undefined;
  private rootChanged = false;
  private flushes: Command[] = [];
  private frames: Command[] = [];

  constructor(snapshot: Snapshot) {
    this.root = snapshot.root;
    for (const port of snapshot.ports) this.sent.set(port.number, port);
  }

  /**
   * Call this for every port event. Only a link change resets a port; the state in any other event
   * may be from before a batch that is still on its way.
   */
  portChanged(port: Port): void {
    if (port.up && this.sent.get(port.number)?.up) return;
    this.sent.set(port.number, port);
    this.drafts.delete(port.number);
  }

  setState(port: number, state: Exclude<PortState, 'disabled'>): void {
    if (this.current(port).state !== state) this.draft(port).state = state;
  }

  setEdge(port: number, edge: boolean): void {
    if (this.current(port).edge !== edge) this.draft(port).edge = edge;
  }

  /** `reason` is for people, and `memo` for the next controller, which finds it in its snapshot. */
  setRole(port: number, role: PortRole, reason = '', problem = '', memo = ''): void {
    Object.assign(this.draft(port), { role, reason, problem, memo });
  }

  setRoot({ rootId, rootPathCost, rootPort }: Root): void {
    const old = this.root;
    if (old?.rootId === rootId && old.rootPathCost === rootPathCost && old.rootPort === rootPort) return;
    this.root = { rootId, rootPathCost, rootPort };
    this.rootChanged = true;
  }

  flush(port: number, idleMs = 0): void {
    this.flushes.push({ type: 'flush', port, idleMs });
  }

  send(port: number, frame: Uint8Array): void {
    this.frames.push({ type: 'send', port, frame });
  }

  /** The commands since the last call. Frames come last, so none overtakes the blocking that it promises. */
  take(): Command[] {
    const commands: Command[] = this.rootChanged ? [{ type: 'root', ...this.root! }] : [];
    for (const [port, draft] of this.drafts) {
      const old = this.sent.get(port)!;
      if (!old.up) continue;
      const { state, edge, role, reason, problem, memo } = draft;
      if (state !== old.state && state !== 'disabled') commands.push({ type: 'state', port, state });
      if (edge !== old.edge) commands.push({ type: 'edge', port, edge });
      if (
        role !== old.role ||
        reason !== old.reason ||
        problem !== old.problem ||
        memo !== (old.memo ?? '')
      ) {
        commands.push({ type: 'role', port, role, reason, problem, ...(memo && { memo }) });
      }
      this.sent.set(port, draft);
    }
    commands.push(...this.flushes, ...this.frames);
    if (this.drafts.size > 0) this.drafts.clear();
    this.rootChanged = false;
    this.flushes = [];
    this.frames = [];
    return commands;
  }

  private current(port: number): Setting {
    const setting = this.drafts.get(port) ?? this.sent.get(port);
    if (!setting) throw new Error(`there is no port ${port}`);
    return setting;
  }

  private draft(port: number): Draft {
    const { up, state, edge, role, reason, problem, memo = '' } = this.current(port);
    const draft = { up, state, edge, role, reason, problem, memo };
    this.drafts.set(port, draft);
    return draft;
  }
}
