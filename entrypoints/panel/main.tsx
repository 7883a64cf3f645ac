import browser from 'webextension-polyfill';
import { mount } from '../../components/live/mount';
import { Panel } from '../../components/panel/panel';
import { focusSearchOnSlash } from '../../components/panel/search';
import { followDevtoolsTheme } from '../../components/panel/theme';
import '../../components/styles/panel/index.css';

followDevtoolsTheme();
document.addEventListener('keydown', focusSearchOnSlash, { capture: true });
mount(<Panel tabId={browser.devtools.inspectedWindow.tabId} />);
