// Controllers that answer every frame with more frames would keep a run busy for hours. This stops them.
import type { Protocol } from '../../controller/controller.js';

const FRAMES_PER_PORT_S = 100;
const BURST_S = 10;

/** The same protocol, whose controllers fail once they send far more than any spanning tree needs. */
export function withSendLimit(protocol: Protocol): Protocol {
  return {
    // In quotes, it is no built-in's name. The central tree expects nothing of a switch that runs `none`.
    name: `"${protocol.name}"`,
    create() {
      const controller = protocol.create();
      let startMs = 0;
      let ports = 0;
      let frames = 0;
      return {
        foresee: typeof controller.foresee === 'function' ? controller.foresee.bind(controller) : undefined,
        onEnd: () => controller.onEnd?.(),
        handle(event, nowMs) {
          if (event.type === 'snapshot') [startMs, ports] = [nowMs, event.snapshot.ports.length];
          const step = controller.handle(event, nowMs);
          // The session says what is wrong with a step that is malformed.
          if (Array.isArray(step?.commands)) frames += step.commands.filter(isSend).length;
          const seconds = (nowMs - startMs) / 1000;
          if (frames <= FRAMES_PER_PORT_S * ports * (seconds + BURST_S)) return step;
          throw new Error(
            `it sent ${frames} frames in ${seconds.toFixed(1)} s. Send on a timer or on a change, not in answer to every frame`,
          );
        },
      };
    },
  };
}

function isSend(command: { type?: unknown } | undefined): boolean {
  return command?.type === 'send';
}
