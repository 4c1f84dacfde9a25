import type { Command } from './command.js';
import { analyze } from './commands/analyze.js';
import { check } from './commands/check.js';
import { compare, minimize } from './commands/comparing.js';
import { csv } from './commands/csv.js';
import { draw } from './commands/draw.js';
import { explore } from './commands/explore.js';
import { generate } from './commands/generate.js';
import { merge } from './commands/merge.js';
import { parse } from './commands/parse.js';
import { report } from './commands/report.js';
import { resume } from './commands/resume.js';
import { language, replay } from './commands/runs.js';
import { sample } from './commands/sample.js';
import { sinks } from './commands/sinks.js';
import { stages } from './commands/stages.js';
import { stats } from './commands/stats.js';
import { status } from './commands/status.js';
import { worker } from './commands/worker.js';

/** In the order of the help text. */
export const COMMANDS: Command[] = [
  ...[stats, check, explore, csv, ...sinks, ...stages, sample, analyze, replay, language],
  ...[compare, minimize, draw, report, parse, generate, status, resume, worker, merge],
];
