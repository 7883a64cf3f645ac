import { defineUnlistedScript } from 'wxt/utils/define-unlisted-script';
import { startCollector } from '../utils/extension/frame/collector';

// Not a content script of WXT's, whose wrapper announces itself to the page.
export default defineUnlistedScript({ globalName: false, main: startCollector });
