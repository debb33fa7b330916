// Why a port has its role: the vector that won, and the field that decided.
import { formatPortId, formatVector, type Vector } from '../../../wire/vector.js';
import { bestPath, type Candidate, type Election, offerOn, pathThrough, roleOf } from './election.js';

export function explainRole(election: Election, port: Candidate): string {
  const role = roleOf(election, port);
  if (role === 'root') return explainRootPort(election, port);
  const offer = offerOn(election, port.id);
  if (role !== 'designated') {
    const winner = role === 'backup' ? "this bridge's other port" : 'the neighbour';
    return `${winner} (${formatVector(port.heard!)}) beats this port ${decidedBy(port.heard!, offer)}`;
  }
  const ours = `this port (${formatVector(offer)})`;
  return port.heard ? `${ours} wins ${decidedBy(offer, port.heard)}` : `${ours} hears nothing better`;
}

function explainRootPort({ bridgeId, candidates }: Election, port: Candidate): string {
  const path = pathThrough(port, bridgeId)!;
  const others = candidates.filter(({ number }) => number !== port.number);
  const [rival, rivalPath] = bestPath(bridgeId, others) ?? [];
  const title = `the best path (${formatVector(path)}) beats`;
  if (!rival || !rivalPath) return `${title} this bridge ${margin('root ID', path.rootId, bridgeId)}`;
  const lastResort = margin('receiving port ID', formatPortId(port.id), formatPortId(rival.id));
  return `${title} port ${rival.number}'s ${decidedBy(path, rivalPath, lastResort)}`;
}

function decidedBy(winner: Vector, loser: Vector, onTie = 'as the same port'): string {
  if (winner.rootId !== loser.rootId) return margin('root ID', winner.rootId, loser.rootId);
  if (winner.rootPathCost !== loser.rootPathCost) {
    return margin('root path cost', winner.rootPathCost, loser.rootPathCost);
  }
  if (winner.bridgeId !== loser.bridgeId) return margin('bridge ID', winner.bridgeId, loser.bridgeId);
  if (winner.portId === loser.portId) return onTie;
  return margin('port ID', formatPortId(winner.portId), formatPortId(loser.portId));
}

function margin(field: string, winner: string | number, loser: string | number): string {
  return `on ${field}: ${winner} < ${loser}`;
}
