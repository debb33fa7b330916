// What the lab or Mininet and a `--managed` dataplane or controller say to each other over Node's IPC channel.

export type Role = 'dataplane' | 'controller';

export interface DataplaneSpec {
  readonly name: string;
  /** The text of its switch file. */
  readonly config: string;
  /** The file of the network namespace that holds its ports. */
  readonly netns?: string;
  /** Other switches are in its process, or may come. */
  readonly shared?: boolean;
}

export interface ControllerSpec {
  readonly name: string;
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
