import { LIMITS } from '../../base/limits.js';
import { WINDOW_SLACK } from './phrases.js';

const LINE_FEED = 10;
/** Lines are gathered up to this many bytes, since a pipe gives little at a time. */
const WINDOW_BYTES = 1 << 18;

/** Whole lines up to `end`. Only the last window of a stream may lack its last line break; it gets one past `end`. */
export interface LineWindow {
  bytes: Buffer;
  view: DataView;
  end: number;
}

function windowOf(length: number): LineWindow {
  const bytes = Buffer.allocUnsafeSlow(length + WINDOW_SLACK);
  return { bytes, view: new DataView(bytes.buffer), end: 0 };
}

/** Each window is valid until the next. */
export async function* lineWindows(
  chunks: AsyncIterable<Buffer>,
  onTooLong: () => never,
): AsyncGenerator<LineWindow> {
  let window = windowOf(4 * WINDOW_BYTES);
  let filled = 0;
  let lastYield = performance.now();
  for await (const chunk of chunks) {
    if (filled + chunk.length > window.bytes.length - WINDOW_SLACK) {
      const { bytes, end } = window;
      if (filled - end > LIMITS.line) onTooLong();
      window = { ...windowOf(2 * (filled + chunk.length)), end };
      bytes.copy(window.bytes, 0, 0, filled);
    }
    const lineEnd = chunk.lastIndexOf(LINE_FEED) + 1;
    if (lineEnd > 0) window.end = filled + lineEnd;
    filled += chunk.copy(window.bytes, filled);
    // The lines of a slow writer are not kept waiting.
    if (window.end === 0 || (window.end < WINDOW_BYTES && performance.now() < lastYield + 20)) continue;
    yield window;
    filled = window.bytes.copy(window.bytes, 0, window.end, filled);
    [window.end, lastYield] = [0, performance.now()];
  }
  window.bytes[(window.end = filled)] = LINE_FEED;
  yield window;
}
