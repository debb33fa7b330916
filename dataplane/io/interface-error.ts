import { TreeswitchError } from '../../base/error.js';

/** A port that cannot be opened. It names the port, so that the command can point to its line. */
export class InterfaceError extends TreeswitchError {
  constructor(
    readonly port: string,
    message: string,
  ) {
    super(message, 'failed-precondition');
  }
}
