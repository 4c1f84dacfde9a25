import { grouped } from '../../base/count.js';
import { LIMITS } from '../../base/limits.js';
import type { XmlElement } from '../source/xml.js';
import type { Declarations } from './sorts.js';

/** By the id of each parameter, the term that it was given and the scope that this term stands in. */
type Scope = ReadonlyMap<string, [term: XmlElement, scope: Scope]>;

/** A term in which each use of a named operator is replaced by that operator's definition. */
export function withoutNamedOperators(term: XmlElement, declarations: Declarations): XmlElement {
  if (!declarations.hasOperators) return term;
  let size = 0;
  const expand = (element: XmlElement, scope: Scope, depth: number): XmlElement => {
    if (depth > LIMITS.nesting || ++size > LIMITS.nodes)
      declarations.fail(
        term,
        `a named operator in it is defined through itself, or expands beyond ${grouped(LIMITS.nodes)} terms. Correct it`,
      );
    const given = element.name === 'variable' && scope.get(element.attributes.get('refvariable') ?? '');
    if (given) return expand(...given, depth + 1);
    const operator = declarations.operator(element);
    if (operator === undefined)
      return { ...element, children: element.children.map((part) => expand(part, scope, depth + 1)) };
    const parameters = operator.children
      .filter(({ name }) => name === 'parameter')
      .flatMap(({ children }) => children);
    const operands = declarations.operands(element, parameters.length, parameters.length);
    const definition =
      operator.children.find(({ name }) => name === 'def') ??
      declarations.fail(operator, 'it has no <def>. Add one');
    const inner: Scope = new Map(
      parameters.map((parameter, i) => [declarations.need(parameter, 'id'), [operands[i], scope]]),
    );
    return expand(declarations.only(definition), inner, depth + 1);
  };
  return expand(term, new Map(), 0);
}
