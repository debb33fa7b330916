// Lists of VLANs, as in `3,4,10-20`.
import { TreeswitchError } from '../../base/error.js';
import { checkedNumber, type VlanRange } from './config.js';
import { quote } from '../../base/text-file.js';

export function parseVlans(text: string): readonly VlanRange[] {
  return mergeVlans(
    text.split(',').map((item): VlanRange => {
      const [first, last = first, ...rest] = item.split(/[-\u2013]/).map((end) => checkedNumber('VLAN', end));
      if (rest.length === 0 && first! <= last!) return [first!, last!];
      throw new TreeswitchError(`${quote(item)} is no range of VLANs. Write it low to high, as in 10-20`);
    }),
  );
}

export function mergeVlans(ranges: readonly VlanRange[]): readonly VlanRange[] {
  const merged: [number, number][] = [];
  for (const [first, last] of ranges.toSorted((a, b) => a[0] - b[0])) {
    const previous = merged.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else merged.push([first, last]);
  }
  return merged;
}

export function formatVlans(ranges: readonly VlanRange[]): string {
  return ranges.map(([first, last]) => (first === last ? `${first}` : `${first}-${last}`)).join(',');
}
