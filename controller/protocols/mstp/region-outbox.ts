// Each tree states what it wants to an outbox of its own, as if it were the only tree. This is the CIST's,
// and it turns the commands of all into commands for one instance each.
import { portIn, regionOf, rootIn } from '../../../proto/instances.js';
import type { Command, Port, Snapshot } from '../../../proto/model.js';
import { Outbox } from '../common/outbox.js';

export class RegionOutbox extends Outbox {
  /** By instance. That of instance 0 carries only the CIST's regional root. */
  readonly instances = new Map<number, Outbox>();

  constructor(snapshot: Snapshot) {
    super(snapshot);
    this.instances.set(0, new Outbox({ ...snapshot, ports: [], root: rootIn(snapshot, 0) }));
    for (const { id } of regionOf(snapshot.bridge).instances) {
      const ports = snapshot.ports.map((port) => portIn(port, id));
      this.instances.set(id, new Outbox({ ...snapshot, ports, root: rootIn(snapshot, id) }));
    }
  }

  override portChanged(port: Port): void {
    super.portChanged(port);
    for (const [instance, outbox] of this.instances)
      if (instance > 0) outbox.portChanged(portIn(port, instance));
  }

  /** The CIST's commands end with the frames, so those still come last. */
  override take(): Command[] {
    const others = [...this.instances].flatMap(([instance, outbox]) =>
      outbox.take().flatMap((command) => inInstance(command, instance) ?? []),
    );
    const own = super.take().map((command) => {
      const shared = command.type === 'root' || command.type === 'role';
      return (shared ? undefined : inInstance(command, 0)) ?? command;
    });
    return [...others, ...own];
  }
}

function inInstance(command: Command, instance: number): Command | undefined {
  switch (command.type) {
    case 'state':
      return { ...command, type: 'instance-state', instance };
    case 'root':
      return { ...command, type: 'instance-root', instance };
    case 'flush':
      return { type: 'instance-flush', instance, port: command.port };
    case 'role':
      return {
        type: 'instance-role',
        instance,
        port: command.port,
        role: command.role,
        reason: command.reason,
      };
    default:
      return undefined;
  }
}
