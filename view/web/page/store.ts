// What the page knows, and all that a user can do to it. Every change ends in `onChange`.
import { messageOf } from '../../../base/error.js';
import type {
  HostPair,
  PageAction,
  PingReport,
  State,
  SwitchDetails,
  TraceReport,
  TreeChoice,
} from '../messages.js';
import { api, type Backend, oneAtATime } from './api.js';

export interface Selection {
  readonly kind: 'switch' | 'link' | 'host';
  readonly name: string;
  /** A port of the switch, to bring into view. */
  readonly port?: string;
}

export interface Probe extends HostPair {
  ping?: PingReport;
  pinging: boolean;
  trace?: TraceReport;
}

export class Store {
  selection: Selection | undefined;
  /** Of the selected switch, or why there are none. */
  details: SwitchDetails | string | undefined;
  tree: TreeChoice = {};
  probe: Probe | undefined;
  error: string | undefined;
  gone: 'ended' | 'lost' | undefined;

  constructor(
    public state: State,
    readonly backend: Backend,
    private readonly onChange: () => void,
  ) {}

  get isLab(): boolean {
    return !this.state.run;
  }

  get editable(): boolean {
    return this.backend.editable ?? this.isLab;
  }

  update(state: State): void {
    this.state = state;
    this.gone = undefined;
    this.refreshDetails();
    this.retrace();
    this.onChange();
  }

  lose(ended: boolean): void {
    this.gone = ended ? 'ended' : 'lost';
    this.error = undefined;
    this.onChange();
  }

  select(selection: Selection | undefined): void {
    if (selection?.name !== this.selection?.name) this.details = undefined;
    this.selection = selection;
    this.refreshDetails();
    this.onChange();
  }

  report(error: unknown): void {
    this.error = error === undefined || this.gone ? undefined : messageOf(error);
    this.onChange();
  }

  async perform(action: PageAction): Promise<void> {
    this.report(undefined);
    await this.backend.perform(action).then(this.refreshDetails, (error: unknown) => this.report(error));
  }

  async ping(pair: HostPair): Promise<void> {
    const probe: Probe = { ...pair, pinging: true };
    this.probe = probe;
    this.error = undefined;
    this.select(undefined);
    try {
      probe.ping = await api.ping(pair);
    } catch (error) {
      if (this.probe === probe) this.probe = undefined;
      this.report(error);
    }
    probe.pinging = false;
    // After the ping, so that the switches have learned the two hosts.
    this.retrace();
    this.onChange();
  }

  clearProbe(): void {
    this.probe = undefined;
    this.onChange();
  }

  /** For another tree, and in a lab, whose feed shows only the CIST. */
  readonly fetchState = oneAtATime(() =>
    this.backend.state(this.state.timeMs, this.tree).then(
      (state) => this.update(state),
      (error: unknown) => this.report(error),
    ),
  );

  readonly refreshDetails = oneAtATime(async () => {
    const { selection } = this;
    if (selection?.kind !== 'switch' || this.gone) return;
    const details = await this.backend.details(selection.name, this.state.timeMs, this.tree).catch(messageOf);
    if (this.selection?.name !== selection.name || this.gone) return;
    this.details = details;
    this.onChange();
  });

  /** A trace changes nothing, so the lit path can follow the tree. */
  private readonly retrace = oneAtATime(async () => {
    const { probe } = this;
    if (!probe || probe.pinging) return;
    try {
      probe.trace = await api.trace({ from: probe.from, to: probe.to });
      this.onChange();
    } catch (error) {
      probe.trace = undefined;
      this.report(error);
    }
  });
}
