// An app is a controller's logic without a tree. `onTree` stacks it on a protocol, in one attachment.
import { type Command, isRuleCommand, isRuleEvent, type RuleCommand } from '../proto/model.js';
import type { Controller, ControllerEvent, Protocol, Step } from './controller.js';
import { loadProtocol } from './runtime/load.js';

/** A controller's events but for control frames, and word that the ways to hosts may have changed. */
export type AppEvent = Exclude<ControllerEvent, { type: 'frame' }> | { readonly type: 'topology-change' };

export interface AppStep extends Step {
  readonly commands: readonly RuleCommand[];
}

export interface AppLogic {
  /** As a controller's. It may also return the commands alone, or nothing. Either cancels its next tick. */
  handle(event: AppEvent, nowMs: number): AppStep | readonly RuleCommand[] | undefined | void;
}

export interface App {
  readonly name: string;
  /** Called for every attachment. */
  create(): AppLogic;
}

/** `tree` is a protocol, or what `loadProtocol` takes. */
export async function onTree(tree: Protocol | string, app: App): Promise<Protocol> {
  if (typeof app?.name !== 'string' || app.name === '' || typeof app.create !== 'function')
    throw new TypeError('an app is { name, create() }');
  const below = typeof tree === 'string' ? await loadProtocol(tree) : tree;
  if (below.network)
    throw new TypeError(`${below.name} is no tree: it keeps the rules itself, and takes no app`);
  if (below.app) throw new TypeError(`${below.name} has the app ${below.app} already, and takes only one`);
  return {
    ...below,
    app: app.name,
    needs: [...(below.needs ?? []), 'rules'],
    create: () => stack(below.create(), app.create()),
  };
}

function stack(tree: Controller, app: AppLogic): Controller {
  let treeMs = Infinity;
  let appMs = Infinity;
  const toTree = (event: ControllerEvent, nowMs: number): readonly Command[] => {
    const step = tree.handle(event, nowMs);
    treeMs = step.deadlineMs ?? Infinity;
    return step.commands;
  };
  const toApp = (event: AppEvent, nowMs: number): readonly Command[] => {
    const step = checkedStep(app.handle(event, nowMs));
    appMs = step.deadlineMs ?? Infinity;
    return step.commands;
  };
  return {
    handle(event, nowMs) {
      const isTick = event.type === 'tick';
      const below = (isTick ? nowMs >= treeMs : !isRuleEvent(event)) ? toTree(event, nowMs) : [];
      const above = event.type === 'frame' || (isTick && nowMs < appMs) ? [] : toApp(event, nowMs);
      const moved =
        below.some(({ type }) => /(state|flush)$/.test(type)) || (event.type === 'port' && !event.port.up);
      const commands = [...below, ...above, ...(moved ? toApp({ type: 'topology-change' }, nowMs) : [])];
      return { commands, deadlineMs: Math.min(treeMs, appMs) };
    },
    onEnd: () => tree.onEnd?.(),
    // An app's commands neither outdate a reflex nor are part of one, so the tree's forecasts hold.
    ...(tree.foresee && { foresee: (nowMs) => tree.foresee!(nowMs) }),
  };
}

function checkedStep(result: ReturnType<AppLogic['handle']>): Step {
  const step = (Array.isArray(result) ? { commands: result } : (result ?? { commands: [] })) as Step;
  if (!Array.isArray(step.commands))
    throw new Error(
      "an app's handle() must return commands, { commands, deadlineMs } or nothing, and not be async",
    );
  if (!step.commands.every((command: Command | undefined) => command && isRuleCommand(command)))
    throw new Error("an app's commands are add-rule, remove-rule and packet-out. The ports are its tree's");
  return step;
}
