// Between the model and the generated messages: everything in an attachment.
import { TreeswitchError } from '../base/error.js';
import type * as WireBatch from '../proto/generated/treeswitch/v1/Batch.js';
import type * as WireCommand from '../proto/generated/treeswitch/v1/Command.js';
import type * as WireEvent from '../proto/generated/treeswitch/v1/Event.js';
import type * as WirePort from '../proto/generated/treeswitch/v1/Port.js';
import { PORT_ROLES, PORT_STATES } from '../proto/model.js';
import type { Batch, Command, Event, Port, PortRole, PortState } from '../proto/model.js';

/** Both directions between `blocking` and `PORT_STATE_BLOCKING`. An unknown value is left for validation. */
function enumCodec<Prefix extends string, Word extends string>(
  prefix: Prefix,
  words: readonly Word[],
): { encode(word: Word): `${Prefix}${Uppercase<Word>}`; decode(value: string): Word } {
  const values = new Map(words.map((word) => [word, prefix + word.toUpperCase()]));
  const byValue = new Map(Array.from(values, ([word, value]) => [value, word]));
  return {
    encode: (word) => values.get(word) as `${Prefix}${Uppercase<Word>}`,
    decode: (value) => byValue.get(value) ?? (value as Word),
  };
}

const STATES = enumCodec<'PORT_STATE_', PortState>('PORT_STATE_', PORT_STATES);
const ROLES = enumCodec<'PORT_ROLE_', PortRole>('PORT_ROLE_', PORT_ROLES);

export function encodePort(port: Port): WirePort.Port {
  return { ...port, state: STATES.encode(port.state), role: ROLES.encode(port.role) };
}

export function decodePort({ memo, ...port }: WirePort.Port__Output): Port {
  return { ...port, ...(memo && { memo }), state: STATES.decode(port.state), role: ROLES.decode(port.role) };
}

export function encodeEvent({ sequence, body, repeat, reflex }: Event): WireEvent.Event {
  switch (body.type) {
    case 'snapshot': {
      const { snapshot } = body;
      return {
        sequence,
        snapshot: { ...snapshot, ports: snapshot.ports.map(encodePort), heard: [...snapshot.heard] },
      };
    }
    case 'frame':
      return { sequence, frame: body, repeat, reflex };
    case 'port':
      return { sequence, port: encodePort(body.port), reflex };
    case 'bridge':
      return { sequence, bridge: body.bridge };
    case 'ack':
      return { sequence, ack: body.batch };
  }
}

/** Undefined for a kind of event that a later version of the contract has added. */
export function decodeEvent(event: WireEvent.Event__Output): Event | undefined {
  const { sequence, snapshot, frame, port, bridge, ack, repeat, reflex } = event;
  if (ack !== undefined) return { sequence, body: { type: 'ack', batch: ack } };
  if (frame)
    return { sequence, body: { type: 'frame', port: frame.port, frame: frame.frame }, repeat, reflex };
  if (port) return { sequence, body: { type: 'port', port: decodePort(port) }, reflex };
  if (bridge) return { sequence, body: { type: 'bridge', bridge } };
  if (!snapshot?.bridge) return undefined;
  const decoded = {
    bridge: snapshot.bridge,
    ports: snapshot.ports.map(decodePort),
    root: snapshot.root ?? undefined,
  };
  return { sequence, body: { type: 'snapshot', snapshot: { ...snapshot, ...decoded } } };
}

export function encodeBatch({ number, eventSequence, commands, reflexes }: Batch): WireBatch.Batch {
  return {
    number,
    eventSequence,
    commands: commands.map(encodeCommand),
    reflexes: reflexes && {
      list: reflexes.map((reflex) => ({ ...reflex, commands: reflex.commands.map(encodeCommand) })),
    },
  };
}

export function decodeBatch({ number, eventSequence, commands, reflexes }: WireBatch.Batch__Output): Batch {
  const decodeAll = (list: WireCommand.Command__Output[], owner: string): Command[] =>
    list.map((command, index) => {
      const known = decodeCommand(command);
      if (known) return known;
      throw new TreeswitchError(`batch ${number} refused: ${owner}command ${index + 1} is of no known kind`);
    });
  return {
    number,
    eventSequence,
    commands: decodeAll(commands, ''),
    reflexes: reflexes?.list.map((reflex) => ({
      ...reflex,
      frame: reflex.frame.length > 0 ? reflex.frame : undefined,
      commands: decodeAll(reflex.commands, `reflex ${reflex.id}: `),
    })),
  };
}

function encodeCommand(command: Command): WireCommand.Command {
  switch (command.type) {
    case 'state':
      return { setState: { port: command.port, state: STATES.encode(command.state) } };
    case 'send':
      return { send: command };
    case 'flush':
      return { flush: command };
    case 'edge':
      return { setEdge: command };
    case 'role':
      return { setRole: { ...command, role: ROLES.encode(command.role) } };
    case 'root':
      return { setRoot: command };
  }
}

function decodeCommand(command: WireCommand.Command__Output): Command | undefined {
  const { setState, send, flush, setEdge, setRole, setRoot } = command;
  if (setState)
    return { type: 'state', port: setState.port, state: STATES.decode(setState.state) } as Command;
  if (send) return { type: 'send', port: send.port, frame: send.frame };
  if (flush) return { type: 'flush', port: flush.port, idleMs: flush.idleMs };
  if (setEdge) return { type: 'edge', port: setEdge.port, edge: setEdge.edge };
  if (setRole) {
    const { memo, ...rest } = setRole;
    return { type: 'role', ...rest, ...(memo && { memo }), role: ROLES.decode(rest.role) };
  }
  return setRoot ? { type: 'root', ...setRoot } : undefined;
}
