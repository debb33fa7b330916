// Which control frames show that a bridge is on a port. A BPDU or PPDU always does. Any host can send an HPDU,
// and somebody's own controller may use any format, so those count where the switch's controller may speak them.
import { PROTOCOL_NAMES } from '../../proto/model.js';
import { isBpduOrPpdu, isHostProtocol, typeOf } from '../../wire/control.js';
import { isToBridgeGroup } from '../../wire/ethernet.js';
import { isHpdu } from '../../wire/hpdu.js';

export class BridgeFrames {
  private speaksHpdu: boolean;
  private ownFormat: boolean;
  /** The protocols of hosts, such as LLDP, in which the controller has sent to the bridges' address. */
  private readonly borrowedTypes = new Set<number>();

  constructor(private readonly protocol: string) {
    this.ownFormat = !PROTOCOL_NAMES.some((name) => name === protocol);
    this.speaksHpdu = protocol === 'none';
  }

  noteSent(frame: Uint8Array): void {
    this.speaksHpdu ||= isHpdu(frame);
    // What `none` sends to the bridges' address is other people's.
    if (!isToBridgeGroup(frame) || this.protocol === 'none' || isBpduOrPpdu(frame)) return;
    if (isHostProtocol(frame)) this.borrowedTypes.add(typeOf(frame));
    else this.ownFormat = true;
  }

  /** A PSTP edge port sends HPDUs alone until it hears a controller. So with none `running`, they must count. */
  showsBridge(frame: Uint8Array, running: boolean): boolean {
    if (isHpdu(frame)) return this.speaksHpdu || this.ownFormat || !running;
    if (!isToBridgeGroup(frame)) return false;
    if (isBpduOrPpdu(frame)) return true;
    return isHostProtocol(frame) ? this.borrowedTypes.has(typeOf(frame)) : this.ownFormat;
  }
}
