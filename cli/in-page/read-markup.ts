import { pageValuesOf } from '../../utils/collect/assemble';
import { readMarkup } from '../../utils/collect/page/markup';

/** Null when the frame has gone to another origin, where no token may have been seen. */
export default async function readMarkupAsJson(origin: string): Promise<string> {
  if (origin !== location.origin) return 'null';
  const markup = await readMarkup();
  return JSON.stringify({ values: pageValuesOf(markup), gaps: markup.gaps });
}
