/** The longest record or response that is read. Handling a longer one would stall the page. */
export const MAX_ENTRY_LENGTH = 16 * 1024 * 1024;

/** A store or cache this small is kept whole: traffic may show that a meaningless key holds a token. */
export const WHOLE = { records: 200, length: 512 * 1024, shortLength: 16 * 1024 };

/** The most that is kept of one larger store or cache. */
export const KEPT = { records: 20_000, length: 2 * MAX_ENTRY_LENGTH };

/** What an automatic scan spends on one store or cache, and on all of a frame's. */
export const BUDGET = { records: 10_000, cacheEntries: 500, storeMs: 2000, frameMs: 6000 };

/** How long a database or cache may take to answer one request. */
export const PATIENCE_MS = 4000;

/** The work done in one task, well within a frame at 60 Hz. */
export const SLICE_MS = 6;
