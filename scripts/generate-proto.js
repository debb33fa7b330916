// Writes proto/generated/ from the contract, or the folder given as an argument.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';

const out = process.argv[2] ?? 'proto/generated';
rmSync(out, { recursive: true, force: true });
execFileSync('node_modules/.bin/proto-loader-gen-types', [
  ...['--longs=Number', '--enums=String', '--defaults', '--oneofs', '--grpcLib=@grpc/grpc-js'],
  ...['--importFileExtension=.js', `--outDir=${out}`, 'proto/treeswitch/v1/treeswitch.proto'],
]);
// The index of every message is of no use here, and is the one file that needs `any`.
rmSync(`${out}/treeswitch.ts`);
