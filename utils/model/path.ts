export type PathStep = string | number;

/** Writes a way into a value as `body.tokens[0].value`. */
export function formatPath(steps: PathStep[]): string {
  return steps.reduce(appendStep, '');
}

export function appendStep(path: string, step: PathStep): string {
  if (typeof step === 'number') return `${path}[${step}]`;
  return path === '' ? step : `${path}.${step}`;
}
