// A switch core with its links up, a scripted controller and a clock that the test moves.
import { parseConfig } from '../../dist/dataplane/config/parse.js';
import { statusOf } from '../../dist/dataplane/core/status.js';
import { SwitchCore } from '../../dist/dataplane/core/switch-core.js';
import { decodeTag } from '../../dist/wire/tag.js';

export class Rig {
  sent = [];

  constructor(text) {
    const config = { ...parseConfig(text, 'test.cfg'), mac: '02:00:00:00:00:01' };
    this.core = new SwitchCore('s', config, {
      transmit: (port, frame) => this.sent.push({ port: port.config.name, frame }),
    });
    for (const port of config.ports) this.link(port.name, true);
  }

  /** A rig whose controller has opened every port. */
  static forwarding(text) {
    const rig = new Rig(text);
    rig.controller = rig.attach();
    rig.controller.send(
      ...rig.core.ports.map(({ number }) => ({ type: 'state', port: number, state: 'forwarding' })),
    );
    return rig;
  }

  link(name, carrier) {
    this.core.setLink(this.core.portNamed(name), { carrier, address: '02:00:00:00:00:02', fullDuplex: true });
  }

  /** Moves the clock, with the controller's heartbeats if `controller` is given. */
  pass(ms, controller) {
    for (const endMs = this.core.nowMs + ms; this.core.nowMs < endMs;) {
      this.core.advance(Math.min(endMs, this.core.nowMs + 500));
      controller?.send();
    }
  }

  attach(hello = {}) {
    const { control } = this.core;
    let number = 0;
    const controller = { events: [], unread: 0 };
    const link = {
      send: (event) => controller.events.push(event),
      backlog: () => controller.unread,
      close: (reason) => (controller.closed = reason),
    };
    controller.batch = (batch) =>
      control.apply(link, { number: ++number, eventSequence: 0, commands: [], ...batch });
    controller.send = (...commands) => controller.batch({ commands });
    controller.leave = () => control.detach(link);
    control.attach(link, { protocol: 'test', takeover: false, ...hello });
    return controller;
  }

  /** Where a frame goes, as in `b t:82002002`, or the reason for its drop. */
  receive(port, frame) {
    this.sent = [];
    const verdict = this.core.forward(this.core.portNamed(port), frame);
    const copies = this.sent.map(({ port, frame }) =>
      decodeTag(frame) ? `${port}:${Buffer.from(frame).toString('hex', 12, 16)}` : port,
    );
    return verdict.dropReason ?? (copies.join(' ') || verdict.action);
  }

  get status() {
    return statusOf(this.core, true);
  }

  get states() {
    return this.status.ports.map((port) => port.state).join(' ');
  }

  get learned() {
    return this.status.macTable.map(({ vlan, mac, port }) => `${vlan} ${mac} ${port}`);
  }
}
