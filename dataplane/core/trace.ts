// The forwarding decision, put into words.
import { instanceOfVlan, portIn } from '../../proto/instances.js';
import type { TraceResult } from '../../proto/model.js';
import { DESTINATION, isGroupMac, readMac } from '../../wire/ethernet.js';
import { extensionOf, retag } from '../../wire/tag.js';
import { DROP_REASONS } from './drops.js';
import type { Verdict } from './forwarding.js';
import { ruleStatusOf } from './rules/report.js';
import type { SwitchCore } from './switch-core.js';
import type { SwitchPort } from './switch-port.js';

/** What the switch would do with a frame that arrived on the named port. Changes nothing. */
export function traceFrame(core: SwitchCore, portName: string, frame: Uint8Array): TraceResult {
  const ingress = core.portNamed(portName);
  const verdict = core.forwarder.decide(ingress, frame, 0, frame.length);
  if (verdict.action === 'packet-in' && !core.control.attached) verdict.drop('no-controller');
  return {
    action: verdict.action,
    dropReason: verdict.dropReason ?? '',
    explanation: verdict.rule
      ? explainRule(core, verdict, ingress, frame)
      : explain(core, verdict, ingress, frame),
    rule: verdict.rule?.rule.name ?? '',
    vlan: verdict.vlan,
    egress: verdict.egress.slice(0, verdict.egressCount).map((port) => ({
      port: port.config.name,
      frame: retag(frame, verdict.tagBytes, core.forwarder.tagOn(port)),
    })),
  };
}

function explainRule(core: SwitchCore, verdict: Verdict, ingress: SwitchPort, frame: Uint8Array): string {
  const { name, owner, match, action } = ruleStatusOf(core, verdict.rule!);
  const matches = `it matches the ${owner}'s rule ${name} (${`${match} action=${action}`.trim()})`;
  if (verdict.dropReason === 'rule') return matches;
  if (verdict.dropReason) return `${matches}, but ${explain(core, verdict, ingress, frame)}`;
  if (action === 'normal' || verdict.action === 'flood')
    return `${matches}, and ${explain(core, verdict, ingress, frame)}`;
  const ports = verdict.egress.slice(0, verdict.egressCount).map(({ config }) => config.name);
  return `${matches}, so it goes to ${ports.join(' and ') || 'the controller alone'}`;
}

function explain(core: SwitchCore, verdict: Verdict, ingress: SwitchPort, frame: Uint8Array): string {
  if (verdict.dropReason) return DROP_REASONS[verdict.dropReason] + detailOf(core, verdict, ingress, frame);
  const destination = readMac(frame, DESTINATION);
  if (verdict.action === 'control') return 'it is a control frame, so it goes to the controller alone';
  if (verdict.action === 'forward') {
    return `${destination} is known on ${verdict.egress[0]!.config.name} in VLAN ${verdict.vlan}`;
  }
  const cause = isGroupMac(destination) ? 'a group address' : 'not known';
  return `${destination} is ${cause}, so it is flooded in VLAN ${verdict.vlan}`;
}

function detailOf(
  core: SwitchCore,
  { dropReason, tci, vlan }: Verdict,
  ingress: SwitchPort,
  frame: Uint8Array,
): string {
  if (dropReason === 'ingress-blocked') {
    const instance = ingress.instanceStates ? instanceOfVlan(core.bridge, vlan) : 0;
    const { name, role, state } = portIn(ingress.describe(), instance);
    return ` (${name} is ${role} and ${state}${instance === 0 ? '' : ` in instance ${instance}`})`;
  }
  if (dropReason === 'poli-extension') return ` (${tci >> 12} against ${extensionOf(frame, DESTINATION)})`;
  return '';
}
