// The definitions of docs/semantics.md, as literally and slowly as can be. It shares no code with the engine.
// A marking is an object of all places. An event is { id, pre, post }, and a cell is { marking, events }.

function mapValues(object, change) {
  const changed = {};
  for (const key in object) changed[key] = change(object[key], key);
  return changed;
}
const total = (events, side, place) => events.reduce((sum, event) => sum + (event[side][place] ?? 0), 0);
const moved = (marking, events, side, sign) =>
  mapValues(marking, (n, place) => n + sign * total(events, side, place));
export const markingKey = (tokens) =>
  Object.keys(tokens)
    .filter((place) => tokens[place] > 0)
    .sort()
    .map((place) => `${tokens[place]}${place}`)
    .join('+');

/** Sums of products only, which is all that the generated nets have. */
function evaluate(weight, marking) {
  if (typeof weight === 'number') return weight;
  const factor = (text) => (text.includes('#') ? marking[/\((.*)\)/.exec(text)[1]] : Number(text));
  const term = (text) => text.split('*').reduce((product, part) => product * factor(part), 1);
  return weight.split('+').reduce((sum, part) => sum + term(part), 0);
}

export function subsets(items) {
  return items.reduce((all, item) => all.flatMap((subset) => [subset, [...subset, item]]), [[]]);
}

export class Reference {
  constructor(net, { semantics, maxDim = Infinity, autoconcurrency = true }) {
    Object.assign(this, { net, semantics, maxDim, autoconcurrency });
    this.initial = {
      marking: Object.fromEntries(net.places.map(({ id, tokens }) => [id, tokens])),
      events: [],
    };
    this.hasMemory = net.transitions.some(
      (t) =>
        t.resets?.length ||
        t.transfers?.length ||
        [...t.inputs, ...t.outputs].some((arc) => typeof arc.weight === 'string'),
    );
  }

  eventKey({ id, pre, post }) {
    return this.hasMemory ? `${id}{${markingKey(pre)}>${markingKey(post)}}` : id;
  }

  key({ marking, events }) {
    return `${markingKey(marking)} [${events.map((event) => this.eventKey(event)).sort()}]`;
  }

  /** The event that a transition becomes in a marking, if the marking covers its inputs. */
  eventOf({ id, inputs, outputs, resets = [], transfers = [] }, marking) {
    const [pre, post] = [{}, {}];
    for (const { place, weight } of inputs) pre[place] = (pre[place] ?? 0) + evaluate(weight, marking);
    for (const { place, weight } of outputs) post[place] = (post[place] ?? 0) + evaluate(weight, marking);
    if (Object.keys(pre).some((place) => pre[place] > marking[place])) return undefined;
    for (const place of [...resets, ...transfers.map(({ from }) => from)]) pre[place] = marking[place];
    for (const { from, to } of transfers) post[to] = (post[to] ?? 0) + marking[from];
    return { id, pre, post };
  }

  passes(id, forInhibitors, forReads) {
    const { inhibitors = [], reads = [] } = this.net.transitions.find((transition) => transition.id === id);
    return (
      inhibitors.every(({ place, weight }) => forInhibitors[place] < weight) &&
      (!forReads || reads.every(({ place, weight }) => forReads[place] >= weight))
    );
  }

  exists({ marking, events }) {
    const held = (place) =>
      events.reduce((sum, e) => sum + Math.max(e.pre[place] ?? 0, e.post[place] ?? 0), 0);
    if (this.net.places.some(({ id, capacity = Infinity }) => marking[id] + held(id) > capacity))
      return false;
    const corner = moved(marking, events, 'pre', 1);
    return events.every(({ id }, index) => {
      const others = events.toSpliced(index, 1);
      if (this.semantics === 'a-priori') return this.passes(id, marking);
      if (this.semantics === 'a-priori-step') return this.passes(id, corner, corner);
      if (this.semantics === 'st') return true;
      return this.passes(id, moved(corner, others, 'post', 1), moved(corner, others, 'pre', -1));
    });
  }

  /** The cell in which some of the running events have ended. */
  after({ marking, events }, ending) {
    return {
      marking: moved(marking, ending, 'post', 1),
      events: events.filter((event) => !ending.includes(event)),
    };
  }

  /** The cell in which some of the running events have not started. */
  before({ marking, events }, waiting) {
    return {
      marking: moved(marking, waiting, 'pre', 1),
      events: events.filter((event) => !waiting.includes(event)),
    };
  }

  starters({ marking, events }) {
    if (events.length >= this.maxDim) return [];
    const testsNow = this.semantics === 'st' || this.semantics === 'a-priori';
    return this.net.transitions.flatMap((transition) => {
      const event = this.eventOf(transition, marking);
      if (!event || (testsNow && !this.passes(event.id, marking, marking))) return [];
      if (!this.autoconcurrency && events.some(({ id }) => id === event.id)) return [];
      const to = { marking: moved(marking, [event], 'pre', -1), events: [...events, event] };
      return this.exists(to) ? [{ kind: 'starter', events: [event], to }] : [];
    });
  }

  terminators(cell) {
    const leadsOn = (part) => part.length > 0 && this.exists(this.after(cell, part));
    const parts = this.semantics.startsWith('a-priori')
      ? subsets(cell.events)
      : cell.events.map((event) => [event]);
    const irreducible = parts.filter(
      (part) =>
        leadsOn(part) && !subsets(part).some((smaller) => smaller.length < part.length && leadsOn(smaller)),
    );
    const edges = irreducible.map((events) => ({ kind: 'terminator', events, to: this.after(cell, events) }));
    return [...new Map(edges.map((edge) => [this.key(edge.to), edge])).values()];
  }

  edges(cell) {
    return [...this.starters(cell), ...this.terminators(cell)];
  }

  /** All cells by key, each with its edges and distance, or nothing if the automaton is too large to be quick. */
  explore(most = 300) {
    const cells = new Map([[this.key(this.initial), { ...this.initial, distance: 0 }]]);
    for (const cell of cells.values()) {
      if (cells.size > most || cell.events.length > 5 || Object.values(cell.marking).some((n) => n > 1e6))
        return undefined;
      cell.edges = this.edges(cell);
      for (const { to } of cell.edges) {
        const key = this.key(to);
        if (!cells.has(key)) cells.set(key, { ...to, distance: cell.distance + 1 });
      }
    }
    return cells;
  }

  /** Every cell and every edge as a line, sorted. */
  describe(cells) {
    const edge = (from, { kind, events, to }) =>
      `${from} ${kind} ${events.map(({ id }) => id).sort()} ${this.key(to)}`;
    return [...cells].flatMap(([key, { edges }]) => [key, ...edges.map((each) => edge(key, each))]).sort();
  }

  /** The cells of a cell stream, in the form that `explore` gives. */
  adopt(streamed) {
    const bare = ({ marking, conclist, memory }) => ({
      marking,
      events: conclist.map((id, i) => ({ id, ...memory?.[i] })),
    });
    const byId = new Map(streamed.map((cell) => [cell.id, bare(cell)]));
    const edges = (kind, list) =>
      list.map(({ events, to }) => ({ kind, events: events.map((id) => ({ id })), to: byId.get(to) }));
    return streamed.map((cell) => [
      this.key(bare(cell)),
      { edges: [...edges('starter', cell.starters), ...edges('terminator', cell.terminators)] },
    ]);
  }

  stats(cells) {
    const all = [...cells.values()];
    const vertices = all.filter(({ events }) => events.length === 0);
    const edges = all.flatMap((cell) => cell.edges);
    const distinct = (values) => new Set(values).size;
    const missing = (cell) => cell.events.filter((event) => !this.exists(this.after(cell, [event])));
    return {
      cells: all.length,
      cellsByDim: byDimension(all),
      starters: edges.filter(({ kind }) => kind === 'starter').length,
      terminators: edges.filter(({ kind }) => kind === 'terminator').length,
      missingUpperFaces: all.reduce(
        (sum, cell) => sum + distinct(missing(cell).map((e) => this.eventKey(e))),
        0,
      ),
      deadlocks: vertices.filter((cell) => cell.edges.length === 0).length,
      maxTokensInPlace: Math.max(...vertices.flatMap(({ marking }) => Object.values(marking))),
      maxTokensPerMarking: Math.max(
        ...vertices.map(({ marking }) => Object.values(marking).reduce((a, b) => a + b)),
      ),
      distinctConclists: distinct(
        all.map(({ events }) =>
          events
            .map(({ id }) => id)
            .sort()
            .join(),
        ),
      ),
      distinctMarkings: distinct(all.map(({ marking }) => markingKey(marking))),
    };
  }

  /** The firings from the initial marking, of single transitions or of all steps, as `from step to` lines. */
  stepGraph(mostInStep) {
    const markings = new Map([[markingKey(this.initial.marking), this.initial.marking]]);
    const firings = [];
    const extend = (from, cell, first) => {
      this.net.transitions.slice(first).forEach((transition, offset) => {
        const event = this.eventOf(transition, cell.marking);
        if (!event || (!this.autoconcurrency && cell.events.some(({ id }) => id === event.id))) return;
        const step = { marking: moved(cell.marking, [event], 'pre', -1), events: [...cell.events, event] };
        if (!this.exists(step) || (mostInStep === 1 && !this.passes(event.id, cell.marking, cell.marking)))
          return;
        const { marking } = this.after(step, step.events);
        if (!markings.has(markingKey(marking))) markings.set(markingKey(marking), marking);
        firings.push(`${from} ${step.events.map(({ id }) => id).sort()} ${markingKey(marking)}`);
        if (step.events.length < mostInStep) extend(from, step, first + offset);
      });
    };
    for (const [key, marking] of markings) extend(key, { marking, events: [] }, 0);
    return firings.sort();
  }

  /** The lower and upper faces of a cell of an HDA, one of each for every copy of every event. */
  faces(cell) {
    return cell.events
      .flatMap((event) => [this.before(cell, [event]), this.after(cell, [event])])
      .map((face) => this.key(face));
  }

  /** By Gaussian elimination on the whole boundary matrices. */
  betti(cells) {
    const bit = new Map([...cells.keys()].map((key, index) => [key, 1n << BigInt(index)]));
    const counts = byDimension([...cells.values()]);
    const bases = counts.map(() => []);
    for (const cell of cells.values()) {
      const basis = bases[cell.events.length];
      const boundary = this.faces(cell).reduce((sum, face) => sum ^ bit.get(face), 0n);
      const rest = basis.reduce((row, pivot) => ((row ^ pivot) < row ? row ^ pivot : row), boundary);
      if (rest !== 0n) basis.push(rest);
    }
    return counts.map((count, d) => count - bases[d].length - (bases[d + 1]?.length ?? 0));
  }
}

export function byDimension(cells, length = 1 + Math.max(...cells.map(({ events }) => events.length))) {
  return Array.from({ length }, (_, d) => cells.filter(({ events }) => events.length === d).length);
}

/** The cells in which a path may end. Running copies that differ only in memory make several. */
export function replay(reference, path) {
  const ids = (events) =>
    events
      .map(({ id }) => id)
      .sort()
      .join();
  return path.reduce(
    (cells, step) =>
      cells
        .flatMap((cell) => reference.edges(cell))
        .filter(({ kind, events }) => kind === step.kind && ids(events) === step.events.toSorted().join())
        .map(({ to }) => to)
        .filter(({ marking }) => markingKey(marking) === markingKey(step.marking)),
    [reference.initial],
  );
}
