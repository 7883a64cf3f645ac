import type { JSX } from 'preact';
import { Prose } from './prose';

export function CheckByHand({ items }: { items: string[] }): JSX.Element {
  return (
    <section class="check-by-hand">
      <h2>Check by hand</h2>
      <p class="muted">A browser cannot see these, so they are not scored.</p>
      <ul class="bullets">
        {items.map((item) => (
          <li key={item}>
            <Prose text={item} />
          </li>
        ))}
      </ul>
    </section>
  );
}
