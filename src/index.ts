export type { Analysis } from './analysis/analysis.js';
export type { PathStep, Reachability } from './cells/paths.js';
export type { Count } from './base/count.js';
export { type ErrorCode, HdaflowError } from './base/errors.js';
export type { Stop, StopReason } from './base/stop.js';
export type { Cells } from './cells/batch.js';
export type { Cell, Edge, EventMemory, Tokens } from './cells/cell.js';
export type { Header } from './cells/header.js';
export type { Outcome, Packet } from './cells/packet.js';
export type {
  ClusterOptions,
  ClusterResult,
  Part,
  WorkerOptions,
} from './engines/explicit/cluster/options.js';
export type { Progress } from './base/progress.js';
export type { ExploreOptions } from './engines/options.js';
export type { Source } from './formats/source/bytes.js';
export { parseNet, readNet, type ReadOptions } from './run/input/open-input.js';
export { type Family, generate } from './net/generators.js';
export {
  type Arc,
  type Ignored,
  type LooseNet,
  type Net,
  type Place,
  type Transfer,
  type Transition,
  type Weight,
} from './net/net.js';
export { writeNetJson, writePnml, writeTina } from './run/write-net.js';
export { analyze } from './run/analyze.js';
export type { AnalyzeOptions } from './run/analyze-options.js';
export { check, type CheckOptions } from './run/check.js';
export type { Checked } from './checking/publishing.js';
export type { Answer, WitnessPath } from './checking/answer.js';
export { runOnCluster, serveCluster } from './run/cluster.js';
export { sample, type SampleOptions } from './run/sample.js';
export { merge } from './run/merge.js';
export { Report, type ReportOptions } from './run/report.js';
export { run, type RunOptions, stats, type StatsOptions } from './run/run.js';
export { resume, type ResumeOptions, status, type StoreStatus } from './run/stores.js';
export { cells, explore, toReadable, write } from './run/streams.js';
export type { Output } from './sinks/files/outputs.js';
export type { Rules } from './semantics/options.js';
export type { Semantics } from './semantics/four-semantics.js';
export type { Format } from './sinks/formats.js';
export { statsCsv } from './sinks/statistics/stats-csv.js';
export type { Stats } from './sinks/statistics/stats.js';
export type { Stage } from './stages/stage.js';
export { symmetrize } from './stages/symmetrize.js';
export { truncate } from './stages/truncate.js';
export { compare, type CompareOptions, minimize, type MinimizeOptions } from './run/compare.js';
export type { ComparisonLevel } from './analysis/comparison/actions.js';
export type { Comparison, Verdicts, Witness } from './analysis/comparison/verdicts.js';
export { type CellFilter, filter } from './stages/filter.js';
export { draw, type Drawing, type DrawOptions } from './run/draw.js';
export { automaton, type Automaton, type BareCell, type EdgeTo, type Faces } from './run/automaton.js';
export { language, type LanguageOptions } from './run/language.js';
export { replay, type ReplayOptions, type RunSource } from './run/replay.js';
export type { Obstacle } from './paths/follow.js';
export type { Ipomset } from './paths/ipomset.js';
export type { Replayed } from './paths/replayed.js';
