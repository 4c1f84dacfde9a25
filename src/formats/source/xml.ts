import sax from 'sax';
import { badInput, HdaflowError, messageOf, quote } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { Net } from '../../net/net.js';

export interface XmlElement {
  /** Without its namespace prefix. */
  name: string;
  line: number;
  attributes: Map<string, string>;
  text: string;
  children: XmlElement[];
}

/**
 * `enter` reports the element's children one by one, `collect` delivers it as a tree when it closes,
 * and `skip` forgets it. Only the tree being collected is held in memory.
 */
export type Treatment = 'enter' | 'collect' | 'skip';

export interface XmlHandler {
  /** A child of an entered element, or the root. */
  open(element: XmlElement): Treatment;
  /** Whether an element inside a collected one is worth keeping. */
  keeps(name: string, parent: XmlElement): boolean;
  collected(element: XmlElement): void;
  left(): void;
}

export interface XmlNetReader extends XmlHandler {
  finish(): Promise<Net>;
}

/** The buffers of sax that its types leave out. */
type Parser = sax.SAXParser &
  Record<(typeof MARKUP_BUFFERS)[number] | 'comment', string> & { bufferCheckPosition: number };

const MARKUP_BUFFERS = [
  'sgmlDecl',
  'tagName',
  'doctype',
  'procInstName',
  'procInstBody',
  'entity',
  'attribName',
  'attribValue',
] as const;

const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

/** A copy that shares nothing: a slice of a chunk would keep the whole chunk alive. */
export function detached(text: string): string {
  return text.length < 13 ? text : (' ' + text).slice(1);
}

class XmlReader {
  private readonly parser = sax.parser(true, { strictEntities: true } as sax.SAXOptions) as Parser;
  private readonly tree: XmlElement[] = [];
  private depth = 0;
  private skippedDepth = 0;
  private treeSize = 0;
  private tagLine = 1;
  private tagStart = -1;
  private rooted = false;
  private handler!: XmlHandler;
  /** The depth of the `structure` being collected. A term of a coloured net may list every colour. */
  private termDepth = 0;

  constructor(
    private readonly file: string,
    private readonly handlerFor: (root: string) => XmlHandler,
  ) {
    const { parser } = this;
    // sax's own limit depends on where chunks happen to end; `write` applies ours instead.
    parser.bufferCheckPosition = Infinity;
    parser.ENTITIES = Object.assign(Object.create(null) as object, {
      amp: '&',
      lt: '<',
      gt: '>',
      quot: '"',
      apos: "'",
    });
    parser.onerror = (error): void => this.malformed(error.message.split('\n')[0]);
    parser.ondoctype = (doctype): void => {
      if (doctype.includes('['))
        this.fail('the DOCTYPE has a DTD with entities or defaults, which hdaflow never loads. Remove it');
    };
    parser.onopentagstart = (): void => {
      this.tagLine = parser.line + 1;
      this.tagStart = parser.position;
    };
    parser.onopentag = (tag): void => this.open(tag as sax.Tag);
    parser.onclosetag = (): void => this.close();
    parser.ontext = parser.oncdata = (text): void => this.addText(text);
  }

  write(text: string): void {
    const { parser } = this;
    try {
      parser.write(text);
    } catch (error) {
      if (error instanceof HdaflowError) throw error;
      this.malformed(messageOf(error));
    }
    parser.flush();
    parser.comment = parser.comment.slice(-1);
    this.checkMarkup();
  }

  end(): void {
    if (this.depth > 0)
      this.fail('the XML ends before its elements are closed: the file is cut off. Export or copy it again');
    if (!this.rooted) this.fail('the XML has no element. Give a PNML file');
    this.parser.close();
  }

  private open({ name, attributes }: sax.Tag): void {
    if (this.parser.position - this.tagStart > LIMITS.markup) this.checkMarkup();
    this.tagStart = -1;
    if (this.depth === 0 && this.rooted) this.malformed('a second root element');
    if (!this.rooted) this.handler = this.handlerFor(localName(name));
    this.rooted = true;
    if (++this.depth > LIMITS.nesting)
      this.fail(`elements nest deeper than the limit of ${LIMITS.nesting}. Flatten the pages`);
    if (this.skippedDepth > 0) return;
    const parent = this.tree.at(-1);
    if (parent && !this.handler.keeps(localName(name), parent)) {
      this.skippedDepth = this.depth;
      return;
    }
    const element: XmlElement = {
      name: localName(name),
      line: this.tagLine,
      attributes: new Map(),
      text: '',
      children: [],
    };
    for (const key in attributes) {
      // An attribute of another namespace, such as xsi:type, never hides PNML's own.
      if (!key.includes(':')) {
        if (!key.startsWith('xmlns')) element.attributes.set(key, attributes[key]);
      } else if (key === 'xsi:type') element.attributes.set(key, attributes[key]);
      else if (!/^(xmlns|xsi:)/.test(key) && !(localName(key) in attributes))
        element.attributes.set(localName(key), attributes[key]);
    }
    const treatment = parent ? 'collect' : this.handler.open(element);
    if (treatment === 'skip') this.skippedDepth = this.depth;
    if (treatment !== 'collect') return;
    if (element.name === 'structure') this.termDepth ||= this.depth;
    this.treeSize = parent
      ? this.treeSize + (this.termDepth > 0 ? LIMITS.elementsPerNode / LIMITS.nodes : 1)
      : 0;
    if (this.treeSize > LIMITS.elementsPerNode) {
      this.fail(
        `<${this.tree[0].name}> exceeds the limit of ${this.termDepth > 0 ? LIMITS.nodes : LIMITS.elementsPerNode} elements. Remove some`,
      );
    }
    parent?.children.push(element);
    this.tree.push(element);
  }

  private close(): void {
    if (this.skippedDepth > 0) {
      if (this.depth === this.skippedDepth) this.skippedDepth = 0;
    } else {
      const element = this.tree.pop();
      if (element === undefined) this.handler.left();
      else if (this.tree.length === 0) this.handler.collected(element);
    }
    if (this.depth-- === this.termDepth) this.termDepth = 0;
  }

  private addText(text: string): void {
    const element = this.tree.at(-1);
    if (element === undefined || this.skippedDepth > 0) return;
    element.text += element.text === '' ? text.trimStart() : text;
    if (element.text.length > LIMITS.text) {
      this.fail(
        `the text of ${quote(element.name)} exceeds the limit of ${LIMITS.text} characters. Shorten it`,
      );
    }
  }

  private checkMarkup(): void {
    const { parser } = this;
    const tag = this.tagStart < 0 ? 0 : parser.position - this.tagStart;
    if (tag > LIMITS.markup || MARKUP_BUFFERS.some((buffer) => parser[buffer].length > LIMITS.markup)) {
      this.fail(`a tag exceeds the limit of ${LIMITS.markup} characters. Look for a missing quote or ">"`);
    }
  }

  private malformed(problem: string): never {
    const cause = problem.slice(0, 120).replace(/\.$/, '');
    this.fail(`the XML is not well-formed (${cause}). Correct it here, or export the net again`);
  }

  private fail(problem: string): never {
    throw badInput({ file: this.file, line: this.parser.line + 1 }, problem);
  }
}

/** Streams XML through the handler for its root element. No DTD is read, and the only entities are XML's own. */
export async function readXml(
  text: AsyncIterable<string>,
  file: string,
  handlerFor: (root: string) => XmlHandler,
): Promise<void> {
  const reader = new XmlReader(file, handlerFor);
  for await (const piece of text) reader.write(piece);
  reader.end();
}
