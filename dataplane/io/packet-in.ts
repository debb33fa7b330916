// A frame for the controller, made into what a wire would have carried: checksums finished, a super-frame cut.
import { retag } from '../../wire/tag.js';
import { trunkPort } from '../config/config.js';
import type { ControlChannel } from '../core/control-channel.js';
import type { Verdict } from '../core/forwarding.js';
import { InstanceTable } from '../core/instances.js';
import { SwitchPort } from '../core/switch-port.js';
import type { FrameBuffers, Pacer } from './frame-buffers.js';
import { finishChecksum, NOT_SEGMENTED, OFFLOAD_BYTES, segmentationOf } from './offload/offload-header.js';
import { Segmenter } from './offload/segmenter.js';
import { SuperFrame } from './offload/super-frame.js';

/** The segmenter queues its pieces for a port. This one stands for the controller. */
const CONTROLLER_PORT = new SwitchPort(0, trunkPort('controller'), new InstanceTable(undefined));

export class PacketInSender {
  private readonly superFrame: SuperFrame;
  private readonly segmenter: Segmenter;

  constructor(private readonly buffers: FrameBuffers) {
    this.superFrame = new SuperFrame(buffers);
    this.segmenter = new Segmenter(buffers, this.superFrame);
  }

  /** For the frame at `at` in the buffers, which `verdict` is about. */
  send(control: ControlChannel, ingress: SwitchPort, verdict: Verdict, at: number): void {
    const { buffers } = this;
    const { length, tagBytes } = verdict;
    if (segmentationOf(buffers, at) === NOT_SEGMENTED) {
      if (!control.admitsPacket(ingress)) return;
      if (!finishChecksum(buffers, at, length)) return ingress.countDrop('bad-offload');
      return control.packetIn(ingress, verdict, retag(buffers.bytes.subarray(at, at + length), tagBytes, 0));
    }
    if (!this.superFrame.parse(at, length, tagBytes)) return ingress.countDrop('bad-offload');
    const pacer: Pacer = {
      hasRoom: () => control.admitsPacket(ingress),
      addData: ({ bytes }) => control.packetIn(ingress, verdict, bytes.subarray(OFFLOAD_BYTES)),
    };
    const { outlets } = buffers;
    buffers.outlets = [{ id: -1, pacer, maxBurstBytes: 0 }];
    this.segmenter.send(CONTROLLER_PORT, 0);
    buffers.outlets = outlets;
  }
}
