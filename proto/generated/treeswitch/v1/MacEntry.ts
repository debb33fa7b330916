// Original file: proto/treeswitch/v1/treeswitch.proto


export interface MacEntry {
  'vlan'?: (number);
  'mac'?: (string);
  'port'?: (string);
  'ageMs'?: (number);
}

export interface MacEntry__Output {
  'vlan': (number);
  'mac': (string);
  'port': (string);
  'ageMs': (number);
}
