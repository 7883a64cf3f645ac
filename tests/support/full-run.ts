// To stay short on two cores, `npm test` runs some slow tests in one browser. `npm test -- --full` runs them in all.
import { test } from 'vitest';

export const IS_FULL_RUN = process.env.FULL_TEST_RUN === '1';

/** The usual browsers, drivers or cases, or all of them in a full run. */
export function usually<Name>(usual: readonly NoInfer<Name>[], all: readonly Name[]): readonly Name[] {
  return IS_FULL_RUN ? all : usual;
}

/** For one slow test of a suite that runs in each browser. */
export const testIn = (usual: string, actual: string) => test.runIf(IS_FULL_RUN || usual === actual);
