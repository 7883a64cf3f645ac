/** The one table of where a token can be. Every list, label and test of an area or a place derives from it. */

/** The columns of the storage matrix that can object to a token. */
export type MatrixColumn = 'sessionStorage' | 'localStorage' | 'readableCookie' | 'database';

interface PlaceFacts {
  label: string;
  /** Any script on the page can read it there. Memory does not count, as a closure or a worker hides it. */
  readable: boolean;
  /** The app put it there to keep it. */
  stored: boolean;
  /** The column of the storage matrix that judges it. */
  column?: MatrixColumn;
}

/** Best first. Unlike an area, a place tells the two kinds of cookie apart. */
const PLACE_TABLE = {
  memory: { label: 'Memory', readable: false, stored: false },
  httpOnlyCookie: { label: 'HttpOnly cookie', readable: false, stored: true },
  sessionStorage: { label: 'sessionStorage', readable: true, stored: true, column: 'sessionStorage' },
  page: { label: 'Page (global or markup)', readable: true, stored: false, column: 'sessionStorage' },
  localStorage: { label: 'localStorage', readable: true, stored: true, column: 'localStorage' },
  readableCookie: { label: 'Readable cookie', readable: true, stored: true, column: 'readableCookie' },
  database: { label: 'IndexedDB, Cache Storage or OPFS', readable: true, stored: true, column: 'database' },
  url: { label: 'URL', readable: true, stored: false },
} satisfies Record<string, PlaceFacts>;
export type Place = keyof typeof PLACE_TABLE;

interface AreaFacts {
  /** Finishes "... is in". */
  noun: string;
  place: Place;
}

/** The browser's APIs and other sources that a value is read from. */
const AREA_TABLE = {
  localStorage: { noun: 'localStorage', place: 'localStorage' },
  sessionStorage: { noun: 'sessionStorage', place: 'sessionStorage' },
  indexedDB: { noun: 'IndexedDB', place: 'database' },
  cookie: { noun: 'a cookie', place: 'readableCookie' },
  cacheStorage: { noun: 'Cache Storage', place: 'database' },
  url: { noun: 'a URL', place: 'url' },
  memory: { noun: 'memory', place: 'memory' },
  page: { noun: 'the page', place: 'page' },
  opfs: { noun: "the origin's file system", place: 'database' },
} satisfies Record<string, AreaFacts>;
export type Area = keyof typeof AREA_TABLE;

export const PLACES = Object.keys(PLACE_TABLE) as Place[];
export const AREAS = Object.keys(AREA_TABLE) as Area[];

export const placeFacts = (place: Place): PlaceFacts => PLACE_TABLE[place];

export const PLACE_LABELS = Object.fromEntries(
  PLACES.map((place) => [place, PLACE_TABLE[place].label]),
) as Record<Place, string>;

export const areaNoun = (area: Area): string => AREA_TABLE[area].noun;

export function placeOf({ area, cookie }: { area: Area; cookie?: { httpOnly: boolean } }): Place {
  return cookie?.httpOnly ? 'httpOnlyCookie' : AREA_TABLE[area].place;
}
