// The built-in bridges are constructed from a snapshot, which a controller gets only as its first event.
import type { Snapshot } from '../../../proto/model.js';
import type { Controller } from '../../controller.js';

export function startOnSnapshot(start: (snapshot: Snapshot, nowMs: number) => Controller): Controller {
  let started: Controller | undefined;
  return {
    handle(event, nowMs) {
      if (event.type === 'snapshot') started = start(event.snapshot, nowMs);
      if (!started) throw new Error('the first event must be a snapshot');
      return started.handle(event, nowMs);
    },
  };
}
