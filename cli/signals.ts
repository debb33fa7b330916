/** Calls `stop` when the process is asked to end. A parent with an IPC channel asks that by dying, too. */
export function onStopRequest(stop: () => void): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, () => stop());
  if (process.send === undefined) return;
  if (!process.connected) stop();
  process.on('disconnect', () => stop());
  process.channel?.unref();
}
