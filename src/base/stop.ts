export const STOP_REASONS = [
  'max-cells',
  'timeout',
  'interrupted',
  'unbounded',
  'endless-event',
  'dimension-limit',
  'token-limit',
  'memory-limit',
] as const;

export type StopReason = (typeof STOP_REASONS)[number];

/** Why a run ended before the automaton was complete. */
export interface Stop {
  reason: StopReason;
  message: string;
}

/** Thrown by the firing rules at a cell they cannot expand; the run then ends as incomplete. */
export class Halt extends Error {
  readonly stop: Stop;

  constructor(reason: StopReason, message: string) {
    super(message);
    this.stop = { reason, message };
  }
}
