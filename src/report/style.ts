export const STYLE = `
:root { --ink: #1d2733; --soft: #5c6877; --line: #d8dee6; --blue: #2466b0; --pick: #e07b00; --missing: #c62828; }
body { font: 15px/1.45 system-ui, Helvetica, Arial, sans-serif; color: var(--ink); background: #fff; max-width: 1180px; margin: 2rem auto; padding: 0 1.2rem; }
h1 { font-size: 1.6rem; overflow-wrap: anywhere; }
h2 { font-size: 1.2rem; margin: 2.2rem 0 0.7rem; overflow-wrap: anywhere; }
h2 small, .note, figcaption, dt { color: var(--soft); font-weight: normal; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { padding: 0.3rem 0.6rem; text-align: right; border-bottom: 1px solid var(--line); white-space: nowrap; }
th { white-space: normal; vertical-align: bottom; border-bottom: 2px solid var(--ink); }
tr > :nth-child(-n + 2) { text-align: left; }
.incomplete { color: var(--missing); }
figure { margin: 0; }
.explorer { display: flex; flex-wrap: wrap; gap: 1.2rem; align-items: flex-start; }
.explorer figure { text-align: center; min-width: 0; }
.explorer figcaption { font-size: 0.85rem; text-align: left; }
.net { flex: 0 1 auto; max-width: 32%; }
.net.wide { max-width: 100%; flex-basis: 100%; }
.net svg { max-width: 100%; height: auto; }
.net .place text:not(.tokens) { paint-order: stroke; stroke: #fff; stroke-width: 4; stroke-linejoin: round; }
.net .running polygon { fill: #ffd9a0; stroke: var(--pick); stroke-width: 2; }
.net .tokens { fill: var(--ink); font: bold 13px Helvetica, Arial, sans-serif; text-anchor: middle; dominant-baseline: central; }
.net .arrived { animation: arrive 0.6s; }
@keyframes arrive { from { fill: var(--pick); opacity: 0.2; } }
.drawing { flex: 1 1 380px; }
.automaton { width: 100%; max-height: 85vh; font: 13px Helvetica, Arial, sans-serif; }
.automaton text { text-anchor: middle; dominant-baseline: central; pointer-events: none; fill: var(--ink); }
.automaton polyline { fill: none; stroke: #39424e; stroke-width: 1.5; }
.automaton .head { fill: #39424e; }
.automaton polyline.hit { stroke: transparent !important; stroke-width: 14 !important; }
.cell { cursor: pointer; }
.square path { fill: var(--blue); fill-opacity: 0.17; }
.square:hover path { fill-opacity: 0.3; }
.square text { fill: var(--blue); }
.side text { font-style: italic; font-size: 15px; paint-order: stroke; stroke: #fff; stroke-width: 7; stroke-linejoin: round; }
.vertex rect { fill: #fff; stroke: #39424e; stroke-width: 1.3; }
.initial rect { stroke-width: 3; }
.joint polyline { stroke-width: 3; }
.automaton .missing { stroke: var(--missing); stroke-width: 1.8; }
.automaton polyline.missing { stroke-dasharray: 3 6; }
.automaton circle.missing { fill: #fff; }
.square.chosen path { fill: var(--pick); fill-opacity: 0.45; }
.square.face path { fill: var(--pick); fill-opacity: 0.16; }
.side.chosen polyline { stroke: var(--pick); stroke-width: 3.5; }
.side.face polyline { stroke: var(--pick); }
.side.chosen .head, .side.face .head { fill: var(--pick); }
.vertex.chosen rect { fill: #ffd9a0; stroke: var(--pick); }
.vertex.face rect { stroke: var(--pick); }
.panel { flex: 0 0 250px; border: 1px solid var(--line); border-radius: 8px; padding: 0.7rem 0.9rem; overflow-wrap: anywhere; }
.panel select { width: 100%; font: inherit; }
.panel dl { margin: 0.4rem 0 0.7rem; }
.panel dt { font-size: 0.8rem; margin-top: 0.45rem; }
.panel dd { margin: 0; }
.panel .absent { color: var(--missing); }
.panel button { font: inherit; margin: 2px 4px 2px 0; padding: 1px 9px; border: 1px solid var(--blue); border-radius: 5px; background: #f2f7fd; color: var(--ink); cursor: pointer; max-width: 100%; }
.panel button:disabled { opacity: 0.45; cursor: default; }
`;
