// Your spanning tree. README.md has the steps.
//
//   npm install && npm test                                       # the steps, up to the first that fails
//   npx treeswitch sim ring:3 --protocol dist/controller.js --events  # watch it
//   npx treeswitch conform dist/controller.js                     # grade it
import type { Bridge, Command, Controller, ControllerEvent, Port, Protocol, Step } from 'treeswitch';
import { decodeBpdu, type Vector } from 'treeswitch/wire';

const HELLO_MS = 2000;

class SpanningTree implements Controller {
  private bridge!: Bridge;
  private readonly ports = new Map<number, Port>();
  /** By port number: the best vector that the port has heard. */
  private readonly heard = new Map<number, Vector>();
  private helloMs = -Infinity;

  handle(event: ControllerEvent, nowMs: number): Step {
    if (event.type === 'snapshot') {
      this.bridge = event.snapshot.bridge;
      for (const port of event.snapshot.ports) this.ports.set(port.number, port);
    } else if (event.type === 'bridge') {
      this.bridge = event.bridge;
    } else if (event.type === 'port') {
      this.ports.set(event.port.number, event.port);
      // Step 5: a port that is not up has heard nothing.
    } else if (event.type === 'frame') {
      const bpdu = decodeBpdu(event.frame);
      if (bpdu?.kind === 'config') {
        // Step 2: keep bpdu.vector in this.heard. compareVectors(a, b) of 'treeswitch' is negative if a is better.
        // Step 4: on a hub, a worse vector replaces a better one only if the same port sent both.
        // Step 5: note nowMs too.
      }
    }

    const commands: Command[] = [];
    // Step 1: push { type: 'root', rootId, rootPathCost, rootPort }. Alone, those are this.bridge.id, 0 and 0.
    // Step 2: choose the best of what was heard, after adding `port.cost || 19`.
    // Step 3: push { type: 'state', port: port.number, state: 'forwarding' or 'blocking' }.
    // Step 4: break ties, and take no path that this bridge itself has offered.
    // Step 5: first forget what has not been repeated for three hellos.
    // Step 6: keep a port 'listening' for a while before it forwards, and 'flush' old addresses.

    if (nowMs >= this.helloMs) {
      this.helloMs = nowMs + HELLO_MS;
      // Step 1: for each port that is up, push { type: 'send', port: port.number, frame }. The frame is
      //   encodeBpdu(this.bridge.address, { kind: 'config', vector, times, topologyChange, topologyChangeAck }),
      //   where the vector is { rootId, rootPathCost, bridgeId: this.bridge.id, portId: port.id }.
      // Step 3: send on designated ports only.
      // Step 5: count hops in times.messageAgeS, and believe no BPDU that has come too far.
    }
    // A deadline is a time, and not a delay.
    return { commands, deadlineMs: this.helloMs };
  }
}

const protocol: Protocol = { name: 'my-tree', create: () => new SpanningTree() };
export default protocol;
