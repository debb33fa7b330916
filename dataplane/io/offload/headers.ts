// Where the fields of IP, its transports and its tunnels are, as far as offloads need them.

export const IPV4 = {
  bytes: 20,
  length: 2,
  id: 4,
  fragment: 6,
  moreFragments: 0x2000,
  protocol: 9,
  checksum: 10,
  addresses: 12,
  addressBytes: 8,
} as const;
export const IPV6 = { bytes: 40, length: 4, protocol: 6, addresses: 8, addressBytes: 32 } as const;
export const IPV6_FRAGMENT = { protocol: 44, bytes: 8, offset: 2, id: 4, more: 1 } as const;
export const TCP = {
  protocol: 6,
  bytes: 20,
  sequence: 4,
  ack: 8,
  dataOffset: 12,
  flags: 13,
  window: 14,
  checksum: 16,
  urgent: 18,
} as const;
export const UDP = { protocol: 17, bytes: 8, length: 4, checksum: 6 } as const;
export const SCTP = {
  protocol: 132,
  bytes: 12,
  checksum: 8,
  chunkLength: 2,
  authChunk: 15,
  udpPort: 9899,
} as const;
export const GRE = { protocol: 47, bytes: 4, hasChecksum: 0x80, checksum: 4 } as const;
export const TCP_FLAGS = { fin: 0x01, psh: 0x08, ack: 0x10, cwr: 0x80 } as const;
