import type { Keys } from '../../../base/keys/key-buffer.js';
import { KeyMap } from '../../../base/keys/key-map.js';
import { atLeast, writeNatural } from '../../../base/keys/words.js';
import type { Layout } from '../../encoding/layout.js';
import type { Groups } from './groups.js';
import type { Region } from './regions.js';

/** It gives up once it has missed this much more often than it has hit. */
const PATIENCE = 100_000;

/**
 * Recognises the class of a packed marking without unpacking it. The polynomials in a region depend only on its
 * own fields, whose values recur. Each polynomial gets a prime, so their product names the class exactly.
 */
export class ClassMemo {
  private credit = PATIENCE;
  private readonly regionOf: number[] = [];
  /** For each region, its bits in each word of a marking. */
  private readonly masks: Int32Array;
  /** From a region and its fields to a position in `products`. */
  private readonly views: KeyMap;
  private products = new Float64Array(64);
  private readonly classes: KeyMap;
  private readonly primes = new Map<number, number>();
  private lastPrime = 1;
  /** The key of the marking that `find` last missed, until it is learnt. */
  private readonly missed: Int32Array;
  private isPending = false;
  /** Keys: of `views`, and of `classes`, which is a product in as many pieces as keep it exact. */
  private readonly view: Int32Array;
  private readonly product: Int32Array;

  constructor(
    private readonly regions: readonly Region[],
    { words, word, shift, most }: Layout,
    bytes: number,
  ) {
    this.masks = new Int32Array(regions.length * words);
    regions.forEach(({ events, places }, region) => {
      for (const event of events) this.regionOf[event] = region;
      for (const place of places) this.masks[region * words + word[place]] |= most[place] << shift[place];
    });
    this.views = new KeyMap(0.4 * bytes, 1 + words);
    this.classes = new KeyMap(0.45 * bytes, 2);
    this.missed = new Int32Array(1 + words);
    this.view = new Int32Array(2 + words).fill(1 + words);
    this.product = new Int32Array(3 + 2 * regions.length);
  }

  get pays(): boolean {
    return this.credit > 0;
  }

  /** The marking's class, or -1. Then what it next learns is taken to be about this marking. */
  find(keys: Keys, at: number): number {
    const classId = this.multiply(keys, at) ? this.classes.get(this.product, 0) : -1;
    this.isPending = classId < 0;
    this.credit += classId < 0 ? -1 : 1;
    if (classId < 0) for (let i = 0; i < this.missed.length; i++) this.missed[i] = keys[at + i];
    return classId;
  }

  /** `factors` names the polynomial of each group. */
  learnGroups({ members, start }: Groups, factors: Int32Array, count: number): void {
    if (!this.isPending) return;
    const { views, view } = this;
    const products = this.regions.map(() => 1);
    for (let group = 0; group < count; group++) {
      products[this.regionOf[members[start[group]]]] *= this.primeOf(factors[group]);
    }
    products.forEach((product, region) => {
      const position = views.table.size;
      if (product > Number.MAX_SAFE_INTEGER || this.lookUp(this.missed, 0, region) >= 0) return;
      this.products = atLeast(this.products, position + 1);
      this.products[position] = product;
      if (!views.set(view, 0, position)) views.clear();
    });
  }

  learnClass(classId: number): void {
    if (this.isPending && this.multiply(this.missed, 0) && !this.classes.set(this.product, 0, classId))
      this.classes.clear();
    this.isPending = false;
  }

  /** The missed marking has been counted in a way that names no class. */
  learnNothing(): void {
    this.isPending = false;
  }

  forgetClasses(): void {
    this.classes.clear();
  }

  forgetPolynomials(): void {
    this.views.clear();
    this.primes.clear();
    this.lastPrime = 1;
  }

  /** Fills `product`, unless a region's fields are new. */
  private multiply(keys: Keys, at: number): boolean {
    const { product, products } = this;
    let end = 1;
    let piece = 1;
    for (let region = 0; region < this.regions.length; region++) {
      const position = this.lookUp(keys, at, region);
      if (position < 0) return false;
      if (piece * products[position] > Number.MAX_SAFE_INTEGER) {
        end = writeNatural(product, end, piece);
        piece = 1;
      }
      piece *= products[position];
    }
    product[0] = writeNatural(product, end, piece) - 1;
    return true;
  }

  private lookUp(keys: Keys, at: number, region: number): number {
    const { view, masks } = this;
    const words = view.length - 2;
    view[1] = region;
    for (let i = 0; i < words; i++) view[2 + i] = keys[at + 1 + i] & masks[region * words + i];
    return this.views.get(view, 0);
  }

  private primeOf(factor: number): number {
    if (!this.primes.has(factor)) this.primes.set(factor, (this.lastPrime = primeAfter(this.lastPrime)));
    return this.primes.get(factor)!;
  }
}

function primeAfter(number: number): number {
  for (let candidate = number + 1; ; candidate++) {
    let divisor = 2;
    while (divisor * divisor <= candidate && candidate % divisor !== 0) divisor++;
    if (divisor * divisor > candidate) return candidate;
  }
}
