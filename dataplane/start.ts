import { rmSync } from 'node:fs';
import type { Server } from '@grpc/grpc-js';
import { messageOf, TreeswitchError } from '../base/error.js';
import type { Log } from '../base/log.js';
import type { TlsFiles } from '../rpc/tls.js';
import type { SwitchConfig } from './config/config.js';
import { loadAddon } from './io/addon.js';
import { InterfaceChanges } from './io/interface-changes.js';
import { Namespace } from './io/namespace.js';
import { TaskQueue } from './io/netlink-tasks.js';
import { tuneProcess } from './io/tuning.js';
import { LiveSwitch } from './live-switch.js';
import { claimSocket, dropConnections, listenOnSocket, listenOnTcp, TCP_KEEPALIVE } from './server/listen.js';
import { createServer } from './server/service.js';

/** Three for each of the 4,095 ports of one switch, or of a thousand small ones, and their connections. */
const DESCRIPTORS = 16384;

export interface DataplaneOptions {
  readonly name: string;
  readonly config: SwitchConfig;
  readonly log: Log;
  readonly tcp?: { readonly address: string; readonly tls: TlsFiles };
  /** The network namespace of the ports, as a path or a descriptor, if it is not the process's own. */
  readonly netns?: string | number;
  /** For the receive rings of all its ports. With 0 it has none: idle ports cost no memory, and frames more time. */
  readonly ringBudgetBytes?: number;
  /** The switch has thrown, and has been stopped. Without this, the process ends with the error. */
  readonly onFault?: (error: unknown) => void;
}

export interface Dataplane {
  /** Leaves the interfaces as they were found, ends every call, and frees the name. It may be called again. */
  stop(): void;
}

/** By name, from the moment that they are asked for. */
const running = new Map<string, Dataplane>();
let prepared = false;
/** Listening sets the process's umask for a while, so switches take turns. */
let listening: Promise<unknown> = Promise.resolve();

/**
 * Adds a switch to this process. A start that fails undoes itself. However the process exits, short of SIGKILL,
 * it leaves nothing changed.
 */
export async function startDataplane(options: DataplaneOptions): Promise<Dataplane> {
  const { name, config, log, tcp, onFault } = options;
  if (running.has(name))
    throw new TreeswitchError(`a dataplane named ${name} is running already`, 'already-exists');
  prepareProcess();
  const undos: (() => void)[] = [() => running.delete(name)];
  const stop = (): void => {
    for (let undo; (undo = undos.pop());) {
      try {
        undo();
      } catch (error) {
        log.warn(`cannot clean up: ${messageOf(error)}`);
      }
    }
  };
  const fail = (error: unknown): void => {
    stop();
    if (!onFault) throw error;
    onFault(error);
  };
  const serve = (server: Server): Server => {
    undos.push(() => server.forceShutdown());
    return server;
  };
  running.set(name, { stop });

  try {
    const path = await claimSocket(name);
    const namespace = Namespace.acquire(options.netns);
    undos.push(() => namespace.release());
    const changes = new InterfaceChanges(path.replace(/sock$/, 'undo'), namespace);
    await changes.recover();
    const live = new LiveSwitch({ ...options, namespace, changes, fail });
    undos.push(() => live.stop());
    await live.start();

    const server = serve(createServer(live));
    await (listening = listening.catch(() => {}).then(() => listenOnSocket(server, path)));
    undos.push(() => rmSync(path, { force: true }));
    undos.push(() => dropConnections(server, path));
    log.info(
      `bridge ${live.status(false).bridge.id} has ${config.ports.length} ports, tag ${config.tag}, socket ${path}`,
    );
    if (tcp) {
      const port = await listenOnTcp(serve(createServer(live, TCP_KEEPALIVE)), tcp.address, tcp.tls);
      log.info(`listening with mutual TLS on TCP port ${port}`);
    }
    return { stop };
  } catch (error) {
    stop();
    throw error;
  }
}

function prepareProcess(): void {
  if (prepared) return;
  const addon = loadAddon();
  prepared = true;
  tuneProcess('dataplane');
  addon.reserveDescriptors(DESCRIPTORS);
  process.on('exit', () => {
    TaskQueue.finishAll();
    for (const dataplane of running.values()) dataplane.stop();
    addon.finishBackground();
  });
}
