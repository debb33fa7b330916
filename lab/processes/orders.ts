// What the lab or Mininet and a `--managed` dataplane or controller say to each other over Node's IPC channel.

export type Role = 'dataplane' | 'controller';

/** Up to here a network is small: its switches can have processes of their own, and need not be thrifty. */
export const FEW_SWITCHES = 16;

export interface TaskSpec {
  readonly name: string;
  /** It is one of more than a few in its process, or soon will be. */
  readonly crowded?: boolean;
}

export interface DataplaneSpec extends TaskSpec {
  /** The text of its switch file. */
  readonly config: string;
  /** The file of the network namespace that holds its ports. */
  readonly netns?: string;
}

export interface ControllerSpec extends TaskSpec {
  readonly protocol?: string;
  readonly takeover?: boolean;
}

/** A task is one switch's dataplane or controller. Two may have one name during a takeover, hence `id`. */
export type Order<Spec = DataplaneSpec | ControllerSpec> =
  | { readonly type: 'start'; readonly id: number; readonly spec: Spec }
  | { readonly type: 'hang'; readonly id: number; readonly hung: boolean }
  | { readonly type: 'stop'; readonly id: number };

export type Report =
  /** The process has loaded, and takes orders. */
  | { readonly type: 'ready'; readonly pid: number }
  | { readonly type: 'started'; readonly id: number }
  | { readonly type: 'ended'; readonly id: number; readonly fault?: string };
