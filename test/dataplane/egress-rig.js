// A switch whose egress writes into lists, in place of sockets.
import { Egress } from '../../dist/dataplane/io/egress.js';
import { FrameBuffers } from '../../dist/dataplane/io/frame-buffers.js';
import { plainSum } from '../support/packets.js';
import { Rig } from './rig.js';

/** Passes frames, each behind its offload header, through a switch with ports a and b and the trunk t. */
export function switchOf(tag, refusal = () => 0) {
  const rig = Rig.forwarding(`1 tag=${tag}\na 1\nb 1\nt T`);
  let sent;
  const transmit = (count) => {
    let refused = 0;
    for (let entry = 0; entry < count * 6; entry += 6) {
      const [port, headAt, headLength, bodyAt, bodyLength] = buffers.outgoing.subarray(entry);
      const whole = Buffer.concat([
        buffers.bytes.subarray(headAt, headAt + headLength),
        buffers.bytes.subarray(bodyAt, bodyAt + bodyLength),
      ]);
      sent[' abt'[port]].push({ header: whole.subarray(0, 10), frame: whole.subarray(10) });
      if ((buffers.outgoing[entry + 5] = refusal(port))) refused++;
    }
    return refused;
  };
  const buffers = new FrameBuffers({
    transmit,
    sumBytes: (bytes, at, length) => plainSum(bytes.subarray(at, at + length)),
  });
  buffers.outlets = [0, 1, 2, 3].map((id) => ({ id }));
  rig.outlets = buffers.outlets;
  const egress = new Egress(buffers, rig.core.forwarder);
  rig.pass = (port, header, ...frames) => {
    sent = { a: [], b: [], t: [] };
    let at = 14;
    for (const frame of frames) {
      buffers.bytes.set(Buffer.concat([header, frame]), at - 10);
      egress.send(
        rig.core.receive(rig.core.portNamed(port), buffers.bytes, at, frame.length),
        at,
        frame.length,
      );
      at += frame.length + 14;
    }
    egress.flush();
    return sent;
  };
  return rig;
}
