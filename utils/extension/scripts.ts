/** The pages that the extension reads. */
export const WEB_PAGES = ['http://*/*', 'https://*/*'];

export const COLLECTOR_SCRIPT = 'collector.js';
