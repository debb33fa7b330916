// The order in which a network's switches start.

export type OnProgress = (step: string, done: number, total: number) => void;

export interface Startable {
  startDataplane(): Promise<void>;
  /** Its process may load at once, but it attaches only `after` that. */
  startController(after: Promise<unknown>): Promise<void>;
}

/**
 * The controllers attach together once every dataplane is there, so that no tree forms before its network
 * has. After a failure this still lets every start finish, so that the caller can stop what runs.
 */
export async function startNetwork(switches: readonly Startable[], onProgress?: OnProgress): Promise<void> {
  const counted = async (step: string, starts: readonly Promise<void>[]): Promise<void> => {
    let done = 0;
    onProgress?.(step, done, starts.length);
    const count = (): void => onProgress?.(step, ++done, starts.length);
    const results = await Promise.allSettled(starts.map((start) => start.then(count)));
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  };
  const dataplanes = counted(
    'Starting dataplanes',
    switches.map((each) => each.startDataplane()),
  );
  const controllers = switches.map((each) => each.startController(dataplanes));
  await Promise.all([
    dataplanes.then(
      () => counted('Starting controllers', controllers),
      () => {},
    ),
    Promise.allSettled(controllers),
  ]);
  await dataplanes;
}
