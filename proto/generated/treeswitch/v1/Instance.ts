// Original file: proto/treeswitch/v1/treeswitch.proto


export interface Instance {
  'id'?: (number);
  'vlans'?: (string);
  'priority'?: (number);
}

export interface Instance__Output {
  'id': (number);
  'vlans': (string);
  'priority': (number);
}
