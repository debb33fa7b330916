// Original file: proto/treeswitch/v1/treeswitch.proto

import type { Region as _treeswitch_v1_Region, Region__Output as _treeswitch_v1_Region__Output } from '../../treeswitch/v1/Region.js';

export interface Bridge {
  'name'?: (string);
  'id'?: (string);
  'priority'?: (number);
  'address'?: (string);
  'protocol'?: (string);
  'tag'?: (string);
  'helloS'?: (number);
  'maxAgeS'?: (number);
  'forwardDelayS'?: (number);
  'ageingS'?: (number);
  'region'?: (_treeswitch_v1_Region | null);
}

export interface Bridge__Output {
  'name': (string);
  'id': (string);
  'priority': (number);
  'address': (string);
  'protocol': (string);
  'tag': (string);
  'helloS': (number);
  'maxAgeS': (number);
  'forwardDelayS': (number);
  'ageingS': (number);
  'region': (_treeswitch_v1_Region__Output | null);
}
