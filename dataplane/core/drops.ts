/** Every reason for which a frame goes no further, by the name of its counter. */
export const DROP_REASONS = {
  // The forwarding decision, counted where the frame came in.
  runt: 'the frame is shorter than its Ethernet header',
  'port-down': 'the port is down',
  'ingress-blocked': 'the port where it arrived is not forwarding',
  'tagged-on-access': 'an access port takes no tagged frames',
  'untagged-on-trunk': 'the trunk has no native VLAN for untagged frames',
  'wrong-tag-style': 'the tag is not of the style that this switch uses',
  'double-tag': 'the frame has more than one tag',
  'vlan-not-allowed': 'the trunk does not carry this VLAN',
  'same-port': 'the destination is on the port where the frame arrived',
  'egress-blocked': "the destination's port is not forwarding",
  'poli-extension': "the Poli extension differs from the destination's nibble sum",
  'no-egress': 'no other forwarding port carries this VLAN',
  rule: 'a rule drops it',
  'rules-only': "the port where it arrived is open only for the controller's output and spread rules",
  'egress-vlan': 'the port that it is sent to does not carry this VLAN',
  // Counted there too, but `trace` cannot foretell it.
  'failover-echo': 'the same frame was just flooded, from a link that has since failed',
  // Frames to and from the controller.
  'control-rate': 'the port is over its rate of control frames',
  'packet-in-rate': 'the port is over its rate of data frames for the controller',
  'no-controller': 'no controller is attached to take this frame',
  'controller-backlog': 'the controller is not keeping up',
  'bad-packet-out': 'the controller sent a control frame as a packet-out',
  // Sockets. All but the first two are counted where the frame would have left.
  'rx-overflow': 'frames arrived faster than the switch could read them',
  'rx-too-big': 'the frame is larger than the switch can take in',
  'bad-offload': "the frame's offload header does not match its contents",
  'over-mtu': "the frame is larger than the outgoing interface's MTU",
  'tx-busy': "the outgoing interface's queue is full",
  'tx-refused': 'the outgoing interface refused the frame',
} as const;

export type DropReason = keyof typeof DROP_REASONS;
