import { badInput, located, quote } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { NetBuilder } from '../net/builder.js';
import { hasIntervals, withIgnored, type Net } from '../net/net.js';
import type { Fail } from '../net/place-lookup.js';
import { attribute, natural } from './pnml/labels.js';
import {
  checkSingleNet,
  defaultId,
  INTERVALS_IGNORED,
  refuseIfTimed,
  UNTIMED,
  type Reading,
} from './reading.js';
import type { Treatment, XmlElement, XmlNetReader } from './source/xml.js';

const ARC_KINDS = new Map(
  Object.entries({
    PlaceTransition: 'inputs',
    TransitionPlace: 'outputs',
    read: 'reads',
    logicalInhibitor: 'inhibitors',
  } as const),
);
/** Where Roméo keeps code that decides what may fire. */
const CODE = ['guard', 'update'];

/** Roméo's `<TPN>`. It numbers places and transitions apart, so their ids get a letter. */
export class RomeoReader implements XmlNetReader {
  private readonly builder = new NetBuilder();
  private readonly arcs: XmlElement[] = [];
  /** The first line of each. */
  private readonly priorities = new Map<string, number>();
  private isInside = false;

  constructor(private readonly reading: Reading) {}

  open({ name }: XmlElement): Treatment {
    if (this.isInside) return ['place', 'transition', 'arc'].includes(name) ? 'collect' : 'skip';
    this.isInside = true;
    return 'enter';
  }

  keeps(name: string): boolean {
    return name === 'scheduling' || CODE.includes(name);
  }

  collected(element: XmlElement): void {
    const fail = this.failAt(element);
    if (element.name === 'place') this.place(element, fail);
    else if (element.name === 'transition') this.transition(element, fail);
    else if (this.arcs.push(element) > LIMITS.arcs)
      fail(`the net exceeds the limit of ${LIMITS.arcs} arcs. Use a smaller net`);
  }

  left(): void {}

  finish(): Promise<Net> {
    const { reading, builder } = this;
    const { file } = reading;
    for (const arc of this.arcs) this.arc(arc, this.failAt(arc));
    const net = builder.build(defaultId(file), undefined, (id) => (problem) => {
      throw badInput({ file }, `transition ${quote(id)}: ${problem}`);
    });
    checkSingleNet(net.id, 'a file of Roméo', reading);
    const [, line] = this.priorities.values();
    if (line) refuseIfTimed(reading, { file, line }, 'priorities');
    if (line) reading.warn(located({ file, line }, UNTIMED));
    else if (!reading.isTimed && net.transitions.some(hasIntervals))
      reading.warn(located({ file }, INTERVALS_IGNORED));
    return Promise.resolve(withIgnored(net, (what) => what === 'priorities' && line));
  }

  private place(element: XmlElement, fail: Fail): void {
    if (element.children.some((child) => Number(attribute(child, 'gamma') ?? 0) !== 0))
      fail('it is scheduled on a processor, and hdaflow cannot honour preemption. Set its gamma to 0');
    const tokens = natural(attribute(element, 'initialMarking') ?? '0', 'initial marking', fail);
    this.builder.addPlace({ ...identityOf(element, 'p', fail), tokens }, fail);
  }

  private transition(element: XmlElement, fail: Fail): void {
    const isCode = (text = ''): boolean => !/^\s*(true)?\s*$/.test(text);
    if (
      isCode(attribute(element, 'guard')) ||
      element.children.some(({ name, text }) => CODE.includes(name) && isCode(text))
    )
      fail('it has a guard or an update, which hdaflow does not run. Express that by arcs');
    if (Number(attribute(element, 'speed') ?? 1) !== 1)
      fail('its clock has a speed of its own, which hdaflow cannot honour. Set that to 1');
    const priority = attribute(element, 'priority') ?? '0';
    if (!this.priorities.has(priority)) this.priorities.set(priority, element.line);
    const wait = `[${attribute(element, 'eft') ?? 0},${attribute(element, 'lft') ?? 'w'}]`;
    this.builder.addTransition({ ...identityOf(element, 't', fail), wait }, fail);
  }

  private arc(element: XmlElement, fail: Fail): void {
    const { builder } = this;
    const [place, transition] = ['place', 'transition'].map((kind) => {
      const id = kind[0] + attribute(element, kind);
      return builder.kindOf(id)
        ? id
        : fail(`its ${kind} does not exist. Add that node, or correct the number`);
    });
    const type = attribute(element, 'type') ?? '';
    if (type === 'timedInhibitor') fail('it is a stopwatch arc, which hdaflow cannot honour. Remove it');
    if (attribute(element, 'inhibitingCondition')?.trim())
      fail('it has a condition, which hdaflow does not run. Express that by arcs');
    if (type === 'flush') return builder.addReset(transition, place, fail);
    const kind =
      ARC_KINDS.get(type) ??
      fail(`its type ${quote(type)} is unknown. Choose from ${[...ARC_KINDS.keys(), 'flush'].join(', ')}`);
    builder.addArc(
      kind,
      transition,
      place,
      natural(attribute(element, 'weight') ?? '1', 'weight', fail),
      fail,
    );
  }

  private failAt(element: XmlElement): Fail {
    const name = attribute(element, 'label') ?? attribute(element, 'id');
    return (problem) => {
      throw badInput(
        { file: this.reading.file, line: element.line },
        `${element.name}${name ? ` ${quote(name)}` : ''}: ${problem}`,
      );
    };
  }
}

function identityOf(element: XmlElement, letter: string, fail: Fail): { id: string; name?: string } {
  const id = letter + (attribute(element, 'id') || fail('it has no id. Give it one'));
  return { id, name: attribute(element, 'label') || attribute(element, 'identifier') };
}
