import { defineUnlistedScript } from 'wxt/utils/define-unlisted-script';
import { walkGlobals } from '../utils/collect/page/walk-globals';

// Runs in the page's world, and leaves no name there. The browser hands its result to the background.
export default defineUnlistedScript({ globalName: false, main: () => walkGlobals() });
