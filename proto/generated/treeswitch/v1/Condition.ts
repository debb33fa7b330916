// Original file: proto/treeswitch/v1/treeswitch.proto


export interface Condition {
  'inPort'?: (number);
  'vlan'?: (number);
  'src'?: (string);
  'dst'?: (string);
  'type'?: (number);
  'ipSrc'?: (string);
  'ipDst'?: (string);
  'proto'?: (number);
  'srcPort'?: (number);
  'dstPort'?: (number);
  'kind'?: "inPort"|"vlan"|"src"|"dst"|"type"|"ipSrc"|"ipDst"|"proto"|"srcPort"|"dstPort";
}

export interface Condition__Output {
  'inPort'?: (number);
  'vlan'?: (number);
  'src'?: (string);
  'dst'?: (string);
  'type'?: (number);
  'ipSrc'?: (string);
  'ipDst'?: (string);
  'proto'?: (number);
  'srcPort'?: (number);
  'dstPort'?: (number);
  'kind'?: "inPort"|"vlan"|"src"|"dst"|"type"|"ipSrc"|"ipDst"|"proto"|"srcPort"|"dstPort";
}
