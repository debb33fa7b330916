// Original file: proto/treeswitch/v1/treeswitch.proto


export interface InstanceChange {
  'instance'?: (number);
  'port'?: (string);
  'priority'?: (number);
  'cost'?: (number);
  '_priority'?: "priority";
  '_cost'?: "cost";
}

export interface InstanceChange__Output {
  'instance': (number);
  'port': (string);
  'priority'?: (number);
  'cost'?: (number);
  '_priority'?: "priority";
  '_cost'?: "cost";
}
