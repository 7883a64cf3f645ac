// Masks what names a stored entry: its key, the id of a finding about it, and a correction's pattern for it.
import type { EntryPattern } from '../../model/config';
import { generalise } from '../../model/pattern';
import type { Finding } from '../../model/report';
import type { Area } from '../../model/vocabulary';
import { tagWords } from '../../model/word-tag';
import { maskDeclaredName } from './names';
import { maskUrl, maskUrlsIn } from './urls';

/** An IndexedDB store counts its records itself. */
const RECORD_NUMBER = /(?<=\/)\d{1,5}$/;
const STAR_IN_PHRASE = /\*(?=[-_+ ])|(?<=[-_+ ])\*/g;
const TAG_AT_STAR = /\[word-[a-z]{3}\](?=\*)|(?<=\*)\[word-[a-z]{3}\]/g;

export function maskKey(area: Area | undefined, key: string): string {
  if (area === 'cookie') return maskDeclaredName(key);
  // Ours, such as "Authorization to api.example.com".
  if (area === 'memory') return maskUrlsIn(key);
  const [number = ''] = (area === 'indexedDB' && RECORD_NUMBER.exec(key)) || [];
  return maskUrl(key.slice(0, key.length - number.length)) + number;
}

/** A `*` stands where a number or an id was, which makes the words beside it doubtful. */
function maskGeneralised(area: Area | undefined, text: string): string {
  return generalise(maskKey(area, area === 'cookie' ? text : text.replace(STAR_IN_PHRASE, '0000')));
}

/** It goes by the id's text alone, so that two ids that were equal still are: baselines depend on that. */
export function maskFindingId({ id, location }: Finding): string {
  const start = location ? id.indexOf(`:${location.area}:`) : -1;
  if (!location || start < 0) return maskUrlsIn(id);
  const { area } = location;
  const entry = id.slice(start + area.length + 2);
  // Only these two areas mask a key and a path differently, and only their keys have no colon.
  const pathAt = area === 'cookie' || area === 'memory' ? Math.max(0, entry.indexOf(':')) : 0;
  const masked =
    maskGeneralised(area, entry.slice(0, pathAt)) + maskGeneralised(undefined, entry.slice(pathAt));
  return `${maskUrlsIn(id.slice(0, start))}:${area}:${masked}`.normalize();
}

/** A word that an export would hide becomes a tag and never a `*`, which could hide a token beside it. */
export function maskPattern<Pattern extends EntryPattern>(pattern: Pattern): Pattern {
  const tagHidden = (area: Area | undefined, text: string): string => {
    const shown = maskGeneralised(area, text);
    // A word that touches a `*` is only part of one, and has another tag.
    return tagWords(text, (word) => !shown.includes(word)).replace(TAG_AT_STAR, '');
  };
  const { area, key, path } = pattern;
  return { ...pattern, key: tagHidden(area, key), ...(path && { path: tagHidden(undefined, path) }) };
}
