import { includes, type Domain } from './domain.js';

/** Each new domain is compared with all that are kept, so beyond this many the oldest is forgotten. */
const MOST_KEPT = 4096;

/** Domains over the same variables, of which none lies within another. */
export class MaximalDomains {
  private kept: Int32Array[] = [];

  get count(): number {
    return this.kept.length;
  }

  /** How a domain compares with those that are kept. A `new` one is kept from now on, in place of those within it. */
  add(domain: Domain): 'new' | 'equal' | 'within' {
    const { kept } = this;
    const { bounds, size } = domain;
    const length = size * size;
    for (let index = kept.length - 1; index >= 0; index--)
      if (includes(kept[index], bounds, length))
        return includes(bounds, kept[index], length) ? 'equal' : 'within';
    this.kept = kept.filter((other) => !includes(bounds, other, length));
    if (this.kept.push(domain.copy()) > MOST_KEPT) this.kept.shift();
    return 'new';
  }
}
