/** The gRPC status codes that the contract uses, by their standard numbers. */
export const STATUS_CODES = {
  'invalid-argument': 3,
  'deadline-exceeded': 4,
  'not-found': 5,
  'already-exists': 6,
  'permission-denied': 7,
  'resource-exhausted': 8,
  'failed-precondition': 9,
  aborted: 10,
  internal: 13,
  unavailable: 14,
} as const;

export type ErrorCode = keyof typeof STATUS_CODES;

/** A failure that the user can act on. Its message names the cause and the cure, and is shown as it is. */
export class TreeswitchError extends Error {
  override readonly name = 'TreeswitchError';

  constructor(
    message: string,
    readonly code: ErrorCode = 'invalid-argument',
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** The message of anything that was thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** The `ENOENT`-style code of a system error, if that is what was thrown. */
export function systemCode(thrown: unknown): string | undefined {
  const code = (thrown as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}
