// The colours of drawings and of the web page. No meaning rests on them alone.

export interface Palette {
  readonly paper: string;
  readonly ink: string;
  readonly faint: string;
  readonly node: string;
  readonly tree: string;
  readonly root: string;
  readonly rootFill: string;
  readonly waiting: string;
  readonly waitingFill: string;
  readonly blocked: string;
  readonly blockedFill: string;
  /** What is selected, and a traced path. */
  readonly focus: string;
  /** Hosts take these in turn, by VLAN. */
  readonly vlans: readonly string[];
}

export const LIGHT: Palette = {
  paper: '#ffffff',
  ink: '#17212b',
  faint: '#66727f',
  node: '#f1f5f8',
  tree: '#0b7a66',
  root: '#8a5a00',
  rootFill: '#ffe49a',
  waiting: '#8a5a00',
  waitingFill: '#fff6dc',
  blocked: '#be2a37',
  blockedFill: '#fdecee',
  focus: '#1a63d6',
  vlans: ['#eceff2', '#dcebff', '#f0e1fb', '#dff3d8', '#ffe6d2', '#d5f3f4', '#fde0ee'],
};

export const DARK: Palette = {
  paper: '#10161d',
  ink: '#e7edf3',
  faint: '#93a1af',
  node: '#222d39',
  tree: '#3ed0b0',
  root: '#ffcd57',
  rootFill: '#4d3b0c',
  waiting: '#ffcd57',
  waitingFill: '#332a12',
  blocked: '#ff8591',
  blockedFill: '#3b1a20',
  focus: '#74aeff',
  vlans: ['#2b333c', '#1c3a61', '#432a5c', '#25451f', '#56321a', '#15464a', '#57223c'],
};

export function vlanColour({ vlans }: Palette, vlan: number): string {
  return vlans[vlan === 0 ? 0 : 1 + ((vlan - 1) % (vlans.length - 1))]!;
}
