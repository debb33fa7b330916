#!/usr/bin/env node
import type { Command } from 'commander';
import { outliveTerminal } from './signals.js';

const wanted = process.argv[2];
// Before anything slow is loaded: `nohup treeswitch run … & exit` hangs up at once.
if (wanted === 'run' || wanted === 'dataplane' || wanted === 'controller') outliveTerminal();
if (wanted === 'dataplane' || wanted === 'controller') {
  const { runBundle } = await import('./run-bundle.js');
  runBundle(wanted);
} else {
  const { runProgram } = await import('./program.js');
  runProgram((name) => import(`./commands/${name}.js`) as Promise<{ default: Command }>);
}
