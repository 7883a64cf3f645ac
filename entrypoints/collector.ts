import { defineUnlistedScript } from 'wxt/utils/define-unlisted-script';
import { startCollector } from '../utils/extension/frame/collector';

export default defineUnlistedScript({ globalName: false, main: startCollector });
