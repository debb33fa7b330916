// `treeswitch/wire`: the codecs.
export { decodeBpdu, encodeBpdu } from './bpdu.js';
export type { Bpdu, BpduTimes, ConfigBpdu, RstBpdu, TcnBpdu } from './bpdu.js';
export { type ControlMessage, decodeControl, describeControl } from './control.js';
export { BRIDGE_GROUP, BROADCAST, decodeEthernet, encodeEthernet, isGroupMac, parseMac } from './ethernet.js';
export type { EthernetFrame } from './ethernet.js';
export { decodeHpdu, encodeHpdu, type Hpdu } from './hpdu.js';
export { decodeLldp, encodeLldp, type Lldp } from './lldp.js';
export { decodeMstBpdu, encodeMstBpdu, type MstBpdu, type MstiMessage, type RegionId } from './mst-bpdu.js';
export { decodePpdu, encodePpdu, type Ppdu } from './ppdu.js';
export { decodeTag, extensionOf, pushTag, type Tag, type TagStyle, TPID_DOT1Q, TPID_POLI } from './tag.js';
export { bridgeIdOf, formatVector, portIdOf, portNumberOf, sameBridge, type Vector } from './vector.js';
export { ETHER_TYPES, IP_PROTOCOLS } from './ip.js';
export { decodePacket, encodePacket, type Packet } from './packet.js';
