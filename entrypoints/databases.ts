import { defineUnlistedScript } from 'wxt/utils/define-unlisted-script';
import { Databases } from '../utils/extension/frame/databases';
import { provideDatabases } from '../utils/extension/frame/load-databases';

export default defineUnlistedScript({ globalName: false, main: () => provideDatabases(Databases) });
