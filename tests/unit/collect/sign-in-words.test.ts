import { expect, test } from 'vitest';
import { purposeOfAddress, purposeOfLabel } from '../../../utils/collect/sign-in-words';

const LABELS = {
  'sign-in': [
    'Sign in',
    ' Log-In → ',
    'LOGIN',
    'Sign in with SSO',
    'Iniciar sesión',
    'Войти',
    'Giriş yap',
    'ログイン',
    '로그인',
    '登 录',
    'Đăng nhập',
    'Σύνδεση',
    'लॉग इन',
  ],
  'sign-out': [
    'Sign out',
    'Logout (robin)',
    'Log out of Acme',
    'Se déconnecter',
    'Abmelden',
    'Çıkış yap',
    'Выйти',
    '退出登录',
    'ログアウト',
    '로그아웃',
    'تسجيل الخروج',
  ],
  neither: ['', 'Sign up', 'Login history', 'Blog in brief', 'How to log out', 'Logout settings', '注销账号'],
};

const ADDRESSES = {
  'sign-in': ['/login', '/users/sign_in?x=1', '#/signin', 'wp-login.php', '/login?next=/logout'],
  'sign-out': [
    '/user/logout',
    'index.php?route=/logout&x=1',
    'wp-login.php?action=logout',
    '/Account/LogOff',
    '?logout=1',
    '/connect/endsession',
  ],
  neither: ['/', '/docs/logout-flow', '/login/history', '/catalogout', '/help?next=/login'],
};

const rows = (table: Record<string, string[]>): [string, string | null][] =>
  Object.entries(table).flatMap(([purpose, texts]) =>
    texts.map((text): [string, string | null] => [text, purpose === 'neither' ? null : purpose]),
  );

test.each(rows(LABELS))('the label "%s" means %s', (label, purpose) => {
  expect(purposeOfLabel(label)).toBe(purpose);
});

test.each(rows(ADDRESSES))('the address %s means %s', (address, purpose) => {
  expect(purposeOfAddress(address)).toBe(purpose);
});
