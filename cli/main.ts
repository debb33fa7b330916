#!/usr/bin/env node
import type { Command } from 'commander';

const wanted = process.argv[2];
if (wanted === 'dataplane' || wanted === 'controller') {
  const { runBundle } = await import('./run-bundle.js');
  runBundle(wanted);
} else {
  const { runProgram } = await import('./program.js');
  runProgram((name) => import(`./commands/${name}.js`) as Promise<{ default: Command }>);
}
