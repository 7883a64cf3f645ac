import { defineUnlistedScript } from 'wxt/utils/define-unlisted-script';
import { relayReads } from '../utils/extension/frame/read-relay';

export default defineUnlistedScript({ globalName: false, main: relayReads });
