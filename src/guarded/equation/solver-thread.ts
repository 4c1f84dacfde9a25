import highsModule from 'highs';
import { serveCalls } from '../../base/thread.js';
import { attempt, type Findings, type Request } from './attempt.js';

export interface SolverApi {
  attempt(request: Request): Promise<Findings & { bytes: number }>;
}

// Its types describe the CommonJS build, in which the function is one level deeper.
const loading = (highsModule as unknown as typeof highsModule.default)();

serveCalls<SolverApi>({
  async attempt(request) {
    const highs = await loading;
    return { ...attempt(highs, request), bytes: highs.memoryBytes };
  },
});
