import type { Net } from '../../net/net.js';
import type { Reading } from '../reading.js';
import { Outline } from './outline.js';
import { Scanner } from './scanner.js';

/** A comment in braces runs to the last closing one on its line. */
const BLANK = /\s+|\/\*[^]*?\*\/|\{[^}]*\}(?:.*\})?/y;
const NAME = /[^\s,;:(){}]+/y;
const word = (words: string): RegExp => new RegExp(`(?:${words})(?![^\\s,;:(){}])`, 'y');
const [PLACE, SAFE, MARKING, TRANSITION, CONSUME, PRODUCE] = [
  'PLACE',
  'SAFE',
  'MARKING',
  'TRANSITION',
  'CONSUME',
  'PRODUCE',
].map(word);
const [NUMBER, STRENGTH, FAIR] = ['\\d+', 'WEAK|STRONG', 'FAIR'].map(word);
const [TASK, HIGH_LEVEL] = ['FORMULA|ANALYSE|AUTOMATON', 'SORT|FUNCTION|VAR|GUARD'].map(word);

/** LoLA's format, in versions 1 and 2. `SAFE` is a promise and no capacity, so it is dropped. */
export function* readLola(text: string, reading: Reading): Generator<void, Net> {
  const scanner = new Scanner(text, reading.file, BLANK);
  const net = new Outline(reading);
  const highLevel = (evidence: string): never =>
    scanner.fail(
      `this is a high-level LoLA net: it has ${evidence}. Let LoLA 1 unfold it (lola -n), and give the result`,
    );
  const expect = (keyword: RegExp, what: string): string =>
    scanner.take(keyword) ??
    (scanner.peek(HIGH_LEVEL) ? highLevel(scanner.peek(HIGH_LEVEL)!) : scanner.unexpected(what));
  /** Names with optional numbers, up to a semicolon. */
  function* list(visit: (name: string, count: number, line: number) => void): Generator<void> {
    for (; !scanner.take(';'); yield) {
      const { line } = scanner;
      const name = scanner.expect(NAME, 'a place or ";"');
      visit(name, scanner.take(':') ? scanner.natural(scanner.expect(NUMBER, 'a whole number')) : 1, line);
      if (!scanner.peek(/;/y)) scanner.expect(',', '"," or ";"');
    }
  }

  expect(PLACE, 'PLACE');
  do {
    if (scanner.take(SAFE)) {
      scanner.take(NUMBER);
      scanner.expect(':');
    }
    do {
      const { line } = scanner;
      yield void net.declare('place', scanner.expect(NAME, 'the name of a place'), line);
      if (scanner.peek(/:/y)) highLevel('a place with a sort');
    } while (scanner.take(','));
    scanner.expect(';', '"," or ";"');
  } while (!scanner.take(MARKING));
  yield* list((place, tokens, line) => net.addTokens(place, tokens, line));
  do {
    const { line } = scanner;
    expect(TRANSITION, 'TRANSITION');
    const transition = scanner.expect(NAME, 'the name of a transition');
    const node = net.declare('transition', transition, line);
    const strength = scanner.take(STRENGTH);
    if (strength && expect(FAIR, 'FAIR')) node.fair = strength === 'WEAK' ? 'weak' : 'strong';
    expect(CONSUME, 'CONSUME');
    yield* list((place, weight, at) => net.addArc({ kind: 'inputs', transition, place, weight, line: at }));
    expect(PRODUCE, 'PRODUCE');
    yield* list((place, weight, at) => net.addArc({ kind: 'outputs', transition, place, weight, line: at }));
  } while (!scanner.isAtEnd && !scanner.peek(TASK));
  if (!scanner.isAtEnd)
    net.warnOnce(`the task after the net (${scanner.peek(TASK)}) is ignored`, scanner.line);
  return yield* net.build();
}
