import { useEffect, useState } from 'preact/hooks';

/** The width below which the styles stack the panes. */
const NARROW = '(width < 720px)';

/** True while the panel is docked at the side. */
export function useIsNarrow(): boolean {
  const [isNarrow, setNarrow] = useState(() => matchMedia(NARROW).matches);
  useEffect(() => {
    const query = matchMedia(NARROW);
    const update = (): void => setNarrow(query.matches);
    query.addEventListener('change', update);
    update();
    return () => query.removeEventListener('change', update);
  }, []);
  return isNarrow;
}
