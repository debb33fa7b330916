// One frame cut from a super-frame: a new head, then a stretch of the payload where it lies.
import { read16, write16, write32 } from '../../../wire/bytes.js';
import { ETHER_TYPE } from '../../../wire/ethernet.js';
import { TAG_BYTES } from '../../../wire/tag.js';
import type { SwitchPort } from '../../core/switch-port.js';
import type { FrameBuffers } from '../frame-buffers.js';
import { finishSum, sumBytes } from './checksum.js';
import { GRE, IPV4, IPV6, IPV6_FRAGMENT, TCP, UDP } from './headers.js';
import type { Layer } from './layers.js';
import { OFFLOAD_BYTES } from './offload-header.js';
import type { SuperFrame } from './super-frame.js';

export class Piece {
  /** Where the piece starts, after its offload header, and where its head ends. */
  at = 0;
  headEnd = 0;
  /** How far its Ethernet payload lies from the super-frame's. */
  private shift = 0;

  constructor(
    private readonly buffers: FrameBuffers,
    private readonly frame: SuperFrame,
  ) {}

  /** Starts a piece with the super-frame's headers up to `until`, and with `tag` unless that is 0. */
  begin(tag: number, until: number): void {
    const { buffers, frame } = this;
    const { bytes } = buffers;
    const { networkAt, jumboBytes } = frame;
    const typeOffset = ETHER_TYPE + (tag === 0 ? 0 : TAG_BYTES);
    const length = typeOffset + 2 + until - networkAt - jumboBytes;
    const at = buffers.reserveHead(OFFLOAD_BYTES + length + IPV6_FRAGMENT.bytes) + OFFLOAD_BYTES;
    this.at = at;
    this.headEnd = at + length;
    this.shift = at + typeOffset + 2 - networkAt;

    for (let index = at - OFFLOAD_BYTES; index < at; index++) bytes[index] = 0;
    for (let index = 0; index < ETHER_TYPE; index++) bytes[at + index] = bytes[frame.at + index]!;
    if (tag !== 0) write32(bytes, at + ETHER_TYPE, tag);
    const ipAt = frame.layers.outermost.at;
    const jumboAt = ipAt + IPV6.bytes;
    bytes.copyWithin(at + typeOffset, networkAt - 2, jumboBytes === 0 ? until : jumboAt);
    if (jumboBytes === 0) return;
    bytes[this.copyOf(ipAt + IPV6.protocol)] = bytes[jumboAt]!;
    bytes.copyWithin(jumboAt + this.shift, jumboAt + jumboBytes, until);
  }

  /** Where the piece has the header byte that the super-frame has at `at`. */
  copyOf(at: number): number {
    const { jumboBytes, layers } = this.frame;
    return at + this.shift - (at >= layers.outermost.at + IPV6.bytes ? jumboBytes : 0);
  }

  /** Fits the TCP, UDP or GRE header after `layer`. Without `payloadSum`, its checksum is left unfinished. */
  fitTransport(layer: Layer, payloadBytes: number, payloadSum: number | undefined): void {
    const { frame, headEnd } = this;
    const { bytes, view } = this.buffers;
    const at = this.copyOf(layer.end);
    const length = headEnd - at + payloadBytes;
    let field: number;
    if (layer.protocol === TCP.protocol) {
      field = at + TCP.checksum;
    } else if (layer.protocol === UDP.protocol) {
      field = at + UDP.checksum;
      write16(bytes, at + UDP.length, length);
      const isTunnel = layer.end !== frame.layers.transportAt;
      if (isTunnel && read16(bytes, field) === 0) return;
    } else if (layer.protocol === GRE.protocol && bytes[at]! & GRE.hasChecksum) {
      field = at + GRE.checksum;
    } else {
      return;
    }
    const pseudoSum = layer.protocol === GRE.protocol ? 0 : frame.pseudoSum(layer) + length;
    if (payloadSum === undefined) return write16(bytes, field, ~finishSum(pseudoSum));
    write16(bytes, field, 0);
    const checksum = finishSum(pseudoSum + sumBytes(view, at, headEnd - at) + payloadSum);
    // To UDP, 0 means that there is no checksum.
    write16(bytes, field, checksum === 0 && layer.protocol === UDP.protocol ? 0xffff : checksum);
  }

  /** Fits the IP header of the packet that is number `index` of those cut. */
  fitIp(layer: Layer, payloadBytes: number, index: number): void {
    const { bytes, view } = this.buffers;
    const at = this.copyOf(layer.at);
    const length = this.headEnd - at + payloadBytes;
    if (!layer.isIpv4) return write16(bytes, at + IPV6.length, length - IPV6.bytes);
    write16(bytes, at + IPV4.length, length);
    write16(bytes, at + IPV4.id, read16(bytes, at + IPV4.id) + index);
    write16(bytes, at + IPV4.checksum, 0);
    write16(bytes, at + IPV4.checksum, finishSum(sumBytes(view, at, layer.end - layer.at)));
  }

  /** Makes the packet a fragment, `offset` bytes into its datagram. IPv4 has its own `id` already. */
  markFragment(layer: Layer, id: number, offset: number, more: boolean): void {
    const { bytes } = this.buffers;
    if (layer.isIpv4) {
      write16(bytes, this.copyOf(layer.at) + IPV4.fragment, offset / 8 + (more ? IPV4.moreFragments : 0));
      return;
    }
    const at = this.copyOf(layer.end);
    bytes.copyWithin(at + IPV6_FRAGMENT.bytes, at, this.headEnd);
    this.headEnd += IPV6_FRAGMENT.bytes;
    bytes[this.copyOf(layer.protocolAt)] = IPV6_FRAGMENT.protocol;
    write16(bytes, at, layer.protocol << 8);
    write16(bytes, at + IPV6_FRAGMENT.offset, offset + (more ? IPV6_FRAGMENT.more : 0));
    write32(bytes, at + IPV6_FRAGMENT.id, id);
  }

  /** Queues the head, with the `length` bytes at `from` for its payload. */
  queue(port: SwitchPort, from: number, length: number): void {
    const head = this.at - OFFLOAD_BYTES;
    this.buffers.queue(port, head, this.headEnd - head, from, length);
  }
}
