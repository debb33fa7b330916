// The classic libpcap file format, with microsecond times, little-endian.
const MAGIC = 0xa1b2c3d4;
const [VERSION_MAJOR, VERSION_MINOR] = [2, 4];
/** The most that Wireshark takes, and above any offloaded super-frame. */
const SNAP_BYTES = 262_144;
const LINKTYPE_ETHERNET = 1;

export function pcapHeader(): Buffer {
  return words(MAGIC, VERSION_MAJOR | (VERSION_MINOR << 16), 0, 0, SNAP_BYTES, LINKTYPE_ETHERNET);
}

/** `timeMs` counts from 1970, and may have a fraction. */
export function pcapRecord(frame: Uint8Array, timeMs: number): Buffer {
  const [seconds, microseconds] = [Math.floor(timeMs / 1000), Math.floor((timeMs % 1000) * 1000)];
  return Buffer.concat([words(seconds, microseconds, frame.length, frame.length), frame]);
}

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, at) => bytes.writeUInt32LE(value, 4 * at));
  return bytes;
}
