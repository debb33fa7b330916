// Original file: proto/treeswitch/v1/treeswitch.proto


export interface InstanceChange {
  'instance'?: (number);
  'port'?: (string);
  'priority'?: (number);
  'cost'?: (number);
  'newPriority'?: "priority";
  'newCost'?: "cost";
}

export interface InstanceChange__Output {
  'instance': (number);
  'port': (string);
  'priority'?: (number);
  'cost'?: (number);
  'newPriority'?: "priority";
  'newCost'?: "cost";
}
