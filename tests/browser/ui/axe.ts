import axe from 'axe-core';

/** Every rule that axe-core runs by default, its best practices included. */
export async function violations(view: { evaluate(script: string): Promise<unknown> }): Promise<unknown> {
  if (!(await view.evaluate(`'axe' in window`))) await view.evaluate(`${axe.source}; null`);
  return view.evaluate(`axe.run({ preload: false }).then(({ violations }) =>
    violations.flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => [id, html, failureSummary].join(' | '))))`);
}
