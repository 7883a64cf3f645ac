import browser from 'webextension-polyfill';
import { mount } from '../../components/live/mount';
import { Popup } from '../../components/popup/popup';
import '../../components/styles/popup.css';

void browser.tabs.query({ active: true, currentWindow: true }).then(([tab]) => {
  mount(<Popup tabId={tab?.id ?? browser.tabs.TAB_ID_NONE} />);
});
