import { abridge, badInput, located, quote } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { withPauses } from '../../base/pauses.js';
import type { Net } from '../../net/net.js';
import { attribute } from '../pnml/labels.js';
import { refuseInhibitorWeight, type Reading } from '../reading.js';
import type { Treatment, XmlElement, XmlNetReader } from '../source/xml.js';
import type { NetPage } from './net-page.js';

const DERIVED_PAGES = ['algebra', 'algebra2', 'multinet', 'unfolding'];

/** Follows a GreatSPN project (.PNPRO), and keeps the page of the net that is wanted. */
export class ProjectReader implements XmlNetReader {
  private readonly names: string[] = [];
  private readonly derived: string[] = [];
  private page: NetPage | undefined;
  private depth = 0;

  constructor(private readonly reading: Reading) {}

  open(element: XmlElement): Treatment {
    const name = attribute(element, 'name') ?? '';
    if (this.depth === 1) {
      if (DERIVED_PAGES.includes(element.name)) this.derived.push(quote(name));
      if (element.name !== 'gspn') return 'skip';
      this.names.push(quote(name));
      if (this.page || name !== (this.reading.net ?? name)) return 'skip';
      this.page = { name, items: [] };
    } else if (this.depth > 1 && !['nodes', 'edges'].includes(element.name)) {
      if (this.page!.items.push(element) > LIMITS.nodes + LIMITS.arcs)
        throw badInput(
          { file: this.reading.file, line: element.line },
          `the net exceeds the limit of ${LIMITS.nodes} nodes and ${LIMITS.arcs} arcs. Use a smaller net`,
        );
      return 'skip';
    }
    this.depth++;
    return 'enter';
  }

  keeps(): boolean {
    return false;
  }

  collected(): void {}

  left(): void {
    this.depth--;
  }

  async finish(): Promise<Net> {
    const { page, names, derived, reading } = this;
    const { file, warn, net } = reading;
    refuseInhibitorWeight('a GreatSPN project', reading);
    if (names.length === 0)
      throw badInput(
        { file },
        'the GreatSPN project has no net: none of its pages is a <gspn>. Give a project that has one',
      );
    if (page === undefined)
      throw badInput({ file }, `there is no net ${quote(net!)}. Give --net one of ${abridge(names)}`);
    if (net === undefined && names.length > 1)
      warn(
        located(
          { file },
          `the file holds the nets ${abridge(names)}; reading the first. Choose another with --net NAME`,
        ),
      );
    if (derived.length > 0)
      warn(
        located(
          { file },
          `ignoring the derived pages ${abridge(derived)}. GreatSPN can turn one into a net of its own`,
        ),
      );
    return withPauses((await import('./net-page.js')).netOfPage(page, reading), reading.signal);
  }
}
