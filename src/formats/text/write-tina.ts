import { badUsage, quote, type Warn } from '../../base/errors.js';
import { labelNet } from '../../net/labels.js';
import { dependsOnMarking, type Arc, type Net } from '../../net/net.js';

function tinaName(name: string): string {
  if (/\r/.test(name))
    throw badUsage(`TINA's format cannot hold the carriage return in ${quote(name)}. Rename it`);
  return /^(?!(net|tr|pl|lb|nt|pr)$)[\w']+$/.test(name) ? name : `{${name.replace(/[{}\\]/g, '\\$&')}}`;
}

/** The net in TINA's `.net` format. Nodes go by the labels that hdaflow shows, and keep their actions. */
export function tinaText(net: Net, { onWarning }: { onWarning?: Warn }): string {
  const cannotHold = (what: string, id: string): never => {
    throw badUsage(`TINA's format cannot hold ${what} ${quote(id)}. Use --format pnml or json`);
  };
  const labels = labelNet(net, 'auto', 'document');
  const names = new Map(net.places.map(({ id }, place) => [id, tinaName(labels.places[place])]));
  const head = (name: string, label = name): string =>
    tinaName(name) + (label === name ? '' : ` : ${tinaName(label)}`);
  const places = net.places.map(({ id, label, tokens, capacity }, place) => {
    if (capacity !== undefined) cannotHold('the capacity of place', id);
    return `pl ${head(labels.places[place], label)}${tokens > 0 ? ` (${tokens})` : ''}`;
  });
  const transitions = net.transitions.map((transition, index) => {
    const { id, name, label, inputs, outputs, reads, inhibitors, wait, duration } = transition;
    if (duration) cannotHold('the duration of transition', id);
    if (wait?.includes('.')) cannotHold('the decimal bounds of transition', id);
    if (dependsOnMarking(transition)) cannotHold('the polynomial, reset or transfer arcs of transition', id);
    const arcs = (sign: string, list: Arc[] = []): string[] =>
      list.map(
        ({ place, weight }) => names.get(place)! + (sign === '*' && weight === 1 ? '' : sign + weight),
      );
    const sides = [
      ...(wait ? [wait] : []),
      ...arcs('*', inputs),
      ...arcs('?', reads),
      ...arcs('?-', inhibitors),
      '->',
      ...arcs('*', outputs),
    ];
    return `tr ${head(labels.transitions[index], label ?? name)} ${sides.join(' ')}`;
  });
  if (net.transitions.some(({ invisible }) => invisible))
    onWarning?.(
      "TINA's format has no mark for invisible transitions. Name them with --hide when you compare",
    );
  if (net.transitions.some(({ fair }) => fair))
    onWarning?.(
      "TINA's format has no mark for fairness, so it is left out. Use --format pnml or json to keep it",
    );
  if (net.finalMarkings?.length)
    onWarning?.(
      "TINA's format has no final markings, so they are left out. Use --format pnml or json to keep them",
    );
  return [`net ${tinaName(net.id)}`, ...places, ...transitions, ''].join('\n');
}
