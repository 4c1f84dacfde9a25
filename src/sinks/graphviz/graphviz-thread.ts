import { instance } from '@viz-js/viz';
import { serveCalls } from '../../base/thread.js';
import type { GraphvizApi } from './graphviz.js';

const viz = instance();

serveCalls<GraphvizApi>({ render: async (graph, options) => (await viz).renderString(graph, options) });
