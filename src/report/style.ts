import { PICTURE_STYLE } from '../pictures/svg.js';

export const STYLE = `${PICTURE_STYLE}
:root { --ink: #1d2733; --soft: #5c6877; --line: #d8dee6; --blue: #2466b0; --pick: #e07b00; --missing: #c62828; }
body { font: 15px/1.45 system-ui, Helvetica, Arial, sans-serif; color: var(--ink); background: #fff; max-width: 1180px; margin: 2rem auto; padding: 0 1.2rem; }
h1 { font-size: 1.6rem; overflow-wrap: anywhere; }
h2 { font-size: 1.2rem; margin: 2.2rem 0 0.7rem; overflow-wrap: anywhere; }
h2 small, .note, figcaption, dt { color: var(--soft); font-weight: normal; }
.scroll { overflow-x: auto; }
table { font-size: 0.87rem; border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { padding: 0.3rem 0.4rem; text-align: right; border-bottom: 1px solid var(--line); white-space: nowrap; }
th { white-space: normal; vertical-align: bottom; border-bottom: 2px solid var(--ink); }
tr > :first-child { text-align: left; }
td small { display: block; color: var(--soft); }
td:first-child { white-space: normal; overflow-wrap: anywhere; min-width: 9em; }
sup { line-height: 0; }
.summary { display: grid; grid-template-columns: repeat(auto-fill, minmax(10.5em, 1fr)); gap: 0.8rem 1.2rem; }
.summary dd { margin: 0; font-size: 1.25rem; font-variant-numeric: tabular-nums; }
.verdicts { list-style: none; padding: 0; }
.verdict { padding: 0.5rem 0 0.7rem; border-top: 1px solid var(--line); overflow-wrap: anywhere; }
.verdict p { margin: 0.2rem 0; }
.verdict small { color: var(--soft); }
.is-true { color: #1b7a3d; }
.is-false { color: var(--missing); }
.is-undecided { color: var(--soft); }
.occurrence.running path { fill: #ffd9a0; stroke: var(--pick); }
.steps:not(:empty) { margin-bottom: 0.6rem; padding-bottom: 0.5rem; border-bottom: 1px solid var(--line); }
.steps p { margin: 0 0 0.3rem; }
.findings p { overflow-wrap: anywhere; }
.matrix figcaption { font-size: 0.85rem; }
.path { display: flex; flex-wrap: wrap; gap: 4px; list-style: none; padding: 0; max-height: 22em; overflow-y: auto; }
.path li { padding: 0 7px; border: 1px solid var(--line); border-radius: 5px; background: #f2f7fd; overflow-wrap: anywhere; }
.incomplete { color: var(--missing); }
figure { margin: 0; }
.explorer { display: flex; flex-wrap: wrap; gap: 1.2rem; align-items: flex-start; }
.explorer figure { text-align: center; min-width: 0; }
.explorer figcaption { font-size: 0.85rem; text-align: left; }
.net { flex: 0 1 auto; max-width: 100%; }
.net.wide { max-width: 100%; flex-basis: 100%; }
.net .running rect { fill: #ffd9a0; stroke: var(--pick); stroke-width: 2; }
.net g.tokens { fill: var(--ink); font: bold 13px Helvetica, Arial, sans-serif; text-anchor: middle; dominant-baseline: central; }
.net .arrived { animation: arrive 0.6s; }
@keyframes arrive { from { fill: var(--pick); opacity: 0.2; } }
.drawing { flex: 1 1 380px; }
.picture { width: 100%; height: auto; }
.cell, .joint { cursor: pointer; }
.square:hover path { fill-opacity: 0.3; }
.square.chosen path { fill: var(--pick); fill-opacity: 0.45; }
.square.face path { fill: var(--pick); fill-opacity: 0.16; }
.side.chosen [class$=edge-cell] { stroke: var(--pick); stroke-width: 3.5; }
.side.face [class$=edge-cell] { stroke: var(--pick); }
.side.chosen .head, .side.face .head { fill: var(--pick); }
.vertex.chosen rect { fill: #ffd9a0; stroke: var(--pick); }
.vertex.face rect { stroke: var(--pick); }
.panel { flex: 0 0 250px; border: 1px solid var(--line); border-radius: 8px; padding: 0.7rem 0.9rem; overflow-wrap: anywhere; }
.panel select { width: 100%; font: inherit; }
.panel dl { margin: 0.4rem 0 0.7rem; }
.panel dt { font-size: 0.8rem; margin-top: 0.45rem; }
.panel dd { margin: 0; }
.panel .absent { color: var(--missing); }
.panel button, .follow { font: inherit; margin: 2px 4px 2px 0; padding: 1px 9px; border: 1px solid var(--blue); border-radius: 5px; background: #f2f7fd; color: var(--ink); cursor: pointer; max-width: 100%; }
.panel button:disabled { opacity: 0.45; cursor: default; }
@media (max-width: 1100px) {
  .captions { display: none; }
  tr { display: grid; grid-template-columns: repeat(auto-fill, minmax(10.5em, 1fr)); padding: 0.4rem 0; border-bottom: 1px solid var(--line); }
  td { border: none; text-align: left; }
  td:first-child { grid-column: 1 / -1; font-size: 1rem; font-weight: bold; }
  td[data-caption]::before { content: attr(data-caption); display: block; color: var(--soft); }
}
@media (max-width: 700px) { .panel { flex: 1 1 100%; } }
`;
