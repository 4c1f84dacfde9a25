import { existsSync } from 'node:fs';
import { choice, FINAL, list } from './flags.js';

const LIKE_A_FILE = /^[^\s"()]*(\/[^\s"()]*|\.(pnml|xml|net|json|jsonl|lola|apt|pnpro|gz|store))$/i;
/** Hardly anyone asks first of all whether one place is marked at the start. */
const ONE_NAME = /^(?!(true|false|deadlock|dim)$)[\w.-]+$/;

/** Whether an operand names an input, where it might also be a formula. */
export const isFileOperand = (operand: string): boolean =>
  existsSync(operand) || LIKE_A_FILE.test(operand) || ONE_NAME.test(operand);

export const FORMULA_FLAGS = {
  properties: list("a file of formulas, one a line or in the contest's XML; may be repeated"),
  over: choice(['markings', 'cells'], 'the states (default: cells if the formula or a flag speaks of them)'),
  fair: list('only fair paths count: weak, strong, ending, file, weak:t,u or strong:t,u; may be repeated'),
  final: FINAL,
};
