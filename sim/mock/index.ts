// `treeswitch/mock`: a dataplane for testing controllers.
export {
  type ForwardedFrame,
  MockDataplane,
  type RecordedCommand,
  type SentFrame,
} from './mock-dataplane.js';
export type { MockOptions, MockPortOptions } from './options.js';
