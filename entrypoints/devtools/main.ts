import browser from 'webextension-polyfill';

void browser.devtools.panels.create('Tokens', '/icon/32.png', '/panel.html');
