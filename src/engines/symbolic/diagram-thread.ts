import { serveCalls } from '../../base/thread.js';
import type { DiagramApi } from './diagram-api.js';
import { DiagramWork } from './diagram-work.js';

serveCalls<DiagramApi>(new DiagramWork());
