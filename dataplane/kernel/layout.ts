// The memory that the programs share with this process. Places are in 32-bit words, in the machine's byte order.

/** A flow is one cached verdict, in one cache line. */
export const FLOW = {
  // The key is all that the verdict read.
  /** Stands for the ingress port and all the switch's port states. 0 is no flow. */
  epoch: 0,
  /** The TPID as it lies in memory, then the TCI; or 0. */
  tag: 1,
  /** The 12 bytes of addresses, the EtherType after any tag, and two zeros. */
  header: 2,

  /** Where the source's and the destination's versions are, and what they added up to when it was decided. */
  versions: 6,
  versionSum: 7,
  /** The interface's index. */
  egress: 8,
  /** The TCI to push, if any, and the flags below. */
  action: 9,
  /** The longest frame, less its tag, that fits the egress. */
  maxLength: 10,
  /** The ingress port's `queued` when it was cached. */
  queued: 11,
  /** 64 bits, so that one addition counts both: bytes without tags, and in the low `FRAME_BITS` frames. */
  counts: 12,
  /** 1 until the flow's earlier frames have left by the sockets. */
  waiting: 14,
} as const;
export const FLOW_WORDS = 16;
export const KEY_WORDS = 6;
export const FRAME_BITS = 27;
export const POP_TAG = 1 << 16;
export const NEEDS_LEASE = 1 << 17;

/** A flow is in one of the `PROBES` places from its hash on. */
export const HASH_BITS = 15;
export const PROBES = 8;
/** A key's hash is the sum of its words times these, mixed once more. Senders cannot know the first six. */
export const MULTIPLIERS = Int32Array.from({ length: KEY_WORDS }, () => (Math.random() * 2 ** 32) | 1);
export const MIXER = 0x85ebca6b | 0;

/** Addresses share this many version numbers, by hash. One goes up when an address of its moves or is forgotten. */
export const VERSIONS = 8192;
/** The table has the versions, and then the flows. */
export const FIRST_FLOW = VERSIONS;
export const TABLE_WORDS = FIRST_FLOW + (2 ** HASH_BITS + PROBES) * FLOW_WORDS;

/** What a port's programs know of it. */
export const PORT = {
  /** 64 bits each, in CLOCK_MONOTONIC's ns: when flows between edge ports stop, and when the others do. */
  deadline: 0,
  leaseDeadline: 2,
  epoch: 4,
  /** Counts the frames that were left to the sockets. */
  queued: 5,
  /** What `queued` was when all of those had last been sent. */
  sent: 6,
  /** What it was when the kernel last saw the two equal. */
  caughtUp: 7,
  /** Set when a frame that was kept from the socket never came to the tc program. */
  bypassed: 8,
  /** Counts the control frames that found their ring full. */
  controlOverflows: 9,
} as const;
export const PORT_WORDS = 16;
