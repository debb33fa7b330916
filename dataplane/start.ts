import { rmSync } from 'node:fs';
import type { Log } from '../base/log.js';
import type { TlsFiles } from '../rpc/tls.js';
import type { SwitchConfig } from './config/config.js';
import { InterfaceChanges } from './io/interface-changes.js';
import { tuneProcess } from './io/tuning.js';
import { LiveSwitch } from './live-switch.js';
import { claimSocket, listenOnSocket, listenOnTcp, TCP_KEEPALIVE } from './server/listen.js';
import { createServer } from './server/service.js';

export interface DataplaneOptions {
  readonly name: string;
  readonly config: SwitchConfig;
  readonly log: Log;
  readonly tcp?: { readonly address: string; readonly tls: TlsFiles };
}

/** Makes this process a dataplane. However it exits, short of SIGKILL, it leaves nothing changed. */
export async function startDataplane({ name, config, log, tcp }: DataplaneOptions): Promise<void> {
  const path = await claimSocket(name);
  const changes = new InterfaceChanges(path.replace(/sock$/, 'undo'));
  changes.recover();
  const live = new LiveSwitch(name, config, changes, log);
  process.on('exit', () => live.stop());
  live.start();

  const server = createServer(live);
  await listenOnSocket(server, path);
  tuneProcess('dataplane');
  process.on('exit', () => rmSync(path, { force: true }));
  log.info(
    `bridge ${live.status(false).bridge.id} has ${config.ports.length} ports, tag ${config.tag}, socket ${path}`,
  );
  if (!tcp) return;
  const port = await listenOnTcp(createServer(live, TCP_KEEPALIVE), tcp.address, tcp.tls);
  log.info(`listening with mutual TLS on TCP port ${port}`);
}
