/** The pages that the extension reads. */
export const WEB_PAGES = ['http://*/*', 'https://*/*'];
/** Access to a site does not cover its WebSockets. */
const SOCKETS = ['ws://*/*', 'wss://*/*'];
export const HOST_PERMISSIONS = [...WEB_PAGES, ...SOCKETS];

/** Added to each frame that may be read, once its page has loaded. */
export const COLLECTOR_SCRIPT = 'collector.js';
/** Added to a frame once it has a database, a cache or a file. */
export const DATABASES_SCRIPT = 'databases.js';
/** Run in the page's own world, once a sign-in or a token has been seen there or the panel is open. */
export const GLOBALS_SCRIPT = 'globals.js';
