import { badInput, located, quote } from '../../base/errors.js';
import { dropped } from '../../base/garbage.js';
import { NetBuilder } from '../../net/builder.js';
import type { Net } from '../../net/net.js';
import type { Fail } from '../../net/place-lookup.js';
import type { Reading } from '../reading.js';
import { isYasperType, PN2HDA_INHIBITOR_WEIGHT } from './dialects.js';
import type { ArcDraft } from './arc-list.js';
import type { NetDraft } from './draft.js';

/** Resolves a draft's references and arcs into a net. */
class Assembly {
  private readonly builder = new NetBuilder();
  private readonly aliases = new Map<string, string>();
  private readonly warned = new Set<string>();

  constructor(
    private readonly draft: NetDraft,
    private readonly options: Reading,
  ) {}

  *build(): Generator<void, Net> {
    const { builder, draft } = this;
    for (const place of draft.places) builder.addPlace(place, this.failAt('place', place));
    for (const node of draft.transitions) builder.addTransition(node, this.failAt('transition', node));
    yield;
    this.resolveReferences();
    // The drafts of the nodes are about as large as the net.
    const lines = Int32Array.from(draft.transitions, ({ line }) => line);
    dropped(50 * (draft.places.splice(0).length + draft.transitions.splice(0).length));
    let arcs = 0;
    for (const arc of draft.arcs) {
      if (arc.isInput === undefined) this.addArc(arc, this.failAt('arc', arc));
      else if (arc.isInput && this.options.inhibitorWeight === 1) this.addArc(arc, this.failAt('arc', arc));
      else
        builder.addUnitArc(
          arc.isInput ? 'inputs' : 'outputs',
          arc.isInput ? arc.target : arc.source,
          arc.isInput ? arc.source : arc.target,
        );
      if (++arcs % 1024 === 0) yield;
    }

    const net = builder.build(draft.id, draft.name, (id, index) =>
      this.failAt('transition', { id, line: lines[index] }),
    );
    draft.finals?.rename((id) => this.aliases.get(id) ?? id);
    return draft.finals?.addTo(net) ?? net;
  }

  private resolveReferences(): void {
    const { builder, aliases } = this;
    const targets = new Map<string, string>();
    for (const reference of this.draft.references) {
      if (targets.has(reference.id) || builder.kindOf(reference.id)) {
        this.failAt('reference', reference)('another node has the same id. Give each node its own');
      }
      targets.set(reference.id, reference.ref);
    }
    for (const reference of this.draft.references) {
      const fail = this.failAt('reference', reference);
      const chain = new Set<string>();
      let id = reference.id;
      while (targets.has(id) && !aliases.has(id)) {
        if (chain.has(id)) fail(`the references form a cycle. Make one of them refer to a ${reference.kind}`);
        chain.add(id);
        id = targets.get(id)!;
      }
      const node = aliases.get(id) ?? id;
      if (builder.kindOf(node) !== reference.kind)
        fail(`there is no ${reference.kind} ${quote(node)}. Correct its ref`);
      for (const alias of chain) aliases.set(alias, node);
    }
  }

  private addArc(arc: ArcDraft, fail: Fail): void {
    const { builder } = this;
    const source = this.resolve(arc.source, 'source', fail);
    const target = this.resolve(arc.target, 'target', fail);
    const sourceKind = builder.kindOf(source);
    if (sourceKind === builder.kindOf(target))
      fail(`it joins two ${sourceKind}s. An arc joins a place and a transition`);
    const isInput = sourceKind === 'place';
    const [place, transition] = isInput ? [source, target] : [target, source];
    const weight = builder.weigh(arc.weight, fail);
    if (!isInput && arc.kind !== 'ordinary' && !(arc.kind === 'reset' && isYasperType(this.draft.type))) {
      fail(
        `this ${arc.kind} arc runs from a transition to a place. Draw it from the place to the transition`,
      );
    }
    if (arc.kind === 'reset') {
      builder.addReset(transition, place, fail);
    } else if (arc.kind === 'transfer') {
      builder.addTransfer(transition, place, this.resolve(arc.to!, 'receiving place', fail), fail);
    } else if (arc.kind === 'read') {
      builder.addArc('reads', transition, place, weight, fail);
    } else if (arc.kind === 'inhibitor') {
      builder.addArc('inhibitors', transition, place, weight, fail);
      if (arc.zeroTestDialect && weight !== 1) {
        const message = `its weight ${weight} is read as a threshold, though PIPE and pm4py test for an empty place`;
        this.warn('threshold', arc.line, `inhibitor arc ${quote(arc.id)}: ${message}`);
      }
    } else if (isInput && weight === this.options.inhibitorWeight) {
      builder.addArc('inhibitors', transition, place, 1, fail);
    } else {
      builder.addArc(isInput ? 'inputs' : 'outputs', transition, place, weight, fail);
      if (weight === 0) this.warn('zero', arc.line, `arc ${quote(arc.id)} has weight 0, so it has no effect`);
      if (isInput && weight === PN2HDA_INHIBITOR_WEIGHT) {
        const remedy = `If it means an inhibitor arc, as in pn2HDA, add --inhibitor-weight ${weight}`;
        const reading = `arc ${quote(arc.id)} is read as consuming ${weight} tokens`;
        this.warn('pn2hda', arc.line, `${reading}. ${remedy}`);
      }
    }
  }

  private resolve(id: string, role: string, fail: Fail): string {
    const node = this.aliases.get(id) ?? id;
    return this.builder.kindOf(node)
      ? node
      : fail(`its ${role} ${quote(id)} does not exist. Add that node, or correct the id`);
  }

  private warn(topic: string, line: number | undefined, message: string): void {
    if (!this.warned.has(topic)) this.options.warn(located({ file: this.options.file, line }, message));
    this.warned.add(topic);
  }

  private failAt(kind: string, { id, line }: { id: string; line: number }): Fail {
    return (problem) => {
      throw badInput({ file: this.options.file, line }, `${kind} ${quote(id)}: ${problem}`);
    };
  }
}

export function assemble(draft: NetDraft, options: Reading): Generator<void, Net> {
  return new Assembly(draft, options).build();
}
