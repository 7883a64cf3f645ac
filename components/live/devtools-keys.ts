export const DEVTOOLS_KEYS = navigator.userAgent.includes('Mac') ? '⌥⌘I' : 'F12';
