// Original file: proto/treeswitch/v1/treeswitch.proto


export interface PortChange {
  'name'?: (string);
  'cost'?: (number);
  'priority'?: (number);
  'enabled'?: (boolean);
  'newCost'?: "cost";
  'newPriority'?: "priority";
  'newEnabled'?: "enabled";
}

export interface PortChange__Output {
  'name': (string);
  'cost'?: (number);
  'priority'?: (number);
  'enabled'?: (boolean);
  'newCost'?: "cost";
  'newPriority'?: "priority";
  'newEnabled'?: "enabled";
}
