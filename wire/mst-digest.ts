// The digest by which MSTP bridges compare their tables from VLANs to instances: 802.1Q 13.8.
import { createHmac } from 'node:crypto';
import { write16, writeHex } from './bytes.js';

const KEY = '13ac06a62e47fd51f95d2ba243cd0346';

/** `instanceByVlan` has an instance's number, or 0 for the CIST, for each VID from 0 to 4095. */
export function digestOf(instanceByVlan: Uint16Array): string {
  const key = new Uint8Array(KEY.length / 2);
  writeHex(key, 0, KEY);
  const table = new Uint8Array(instanceByVlan.length * 2);
  instanceByVlan.forEach((instance, vlan) => write16(table, vlan * 2, instance));
  return createHmac('md5', key).update(table).digest('hex');
}
