/** The pages that the extension reads. */
export const WEB_PAGES = ['http://*/*', 'https://*/*'];

/** Added to each frame that may be read, once its page has loaded. */
export const COLLECTOR_SCRIPT = 'collector.js';
/** Added to a frame once it has a database or a cache. */
export const DATABASES_SCRIPT = 'databases.js';
