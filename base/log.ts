/** Where a process reports what it does. Never called per frame. */
export type Log = Readonly<Record<'error' | 'warn' | 'info' | 'debug', (message: string) => void>>;
