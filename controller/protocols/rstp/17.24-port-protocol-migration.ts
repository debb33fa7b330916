// 17.24: Port Protocol Migration. A port speaks STP while its neighbour does.
import type { RapidTree } from './bridge.js';
import { type Actions, machine } from './machine.js';
import { MIGRATE_TIME_S, type RstpPort } from './port.js';

type State = RstpPort['migrationState'];

function next(port: RstpPort): State | undefined {
  if (port.migrationState !== 'SENSING') return port.mdelayWhile.running ? undefined : 'SENSING';
  if (port.sendRSTP) return port.rcvdSTP ? 'SELECTING_STP' : undefined;
  return port.rcvdRSTP ? 'CHECKING_RSTP' : undefined;
}

const ENTER: Actions<State> = {
  CHECKING_RSTP(port, bridge) {
    port.migrationState = 'CHECKING_RSTP';
    setSendRSTP(port, bridge, true);
    port.mdelayWhile.start(MIGRATE_TIME_S);
  },
  SELECTING_STP(port, bridge) {
    port.migrationState = 'SELECTING_STP';
    setSendRSTP(port, bridge, false);
    port.mdelayWhile.start(MIGRATE_TIME_S);
  },
  SENSING(port) {
    port.migrationState = 'SENSING';
    port.rcvdRSTP = port.rcvdSTP = false;
  },
};

export function setSendRSTP(port: RstpPort, bridge: RapidTree, sendRSTP: boolean): void {
  port.sendRSTP = sendRSTP;
  port.newInfo = true;
  port.memo = sendRSTP ? '' : 'speaks-stp';
  // Under MSTP, what a port offers depends on what it speaks.
  bridge.reselect = true;
}

export const portProtocolMigration = machine(next, ENTER);
