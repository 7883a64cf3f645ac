import { defineUnlistedScript } from 'wxt/utils/define-unlisted-script';
import { watchReads } from '../utils/collect/reads';
import { createReadAnnouncer } from '../utils/extension/frame/read-relay';

export default defineUnlistedScript({ globalName: false, main: () => watchReads(createReadAnnouncer()) });
