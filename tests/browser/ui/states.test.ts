import { describe, expect, onTestFinished, test } from 'vitest';
import { BROWSER_NAMES } from '../../../cli/browser/catalogue';
import { setSiteAccess } from '../core/site-access';
import { signedIn } from './site';
import { hasFocus, Workbench } from './workbench';

describe.each(BROWSER_NAMES)('the states of the panel in %s', (name) => {
  // Docked, since a DevTools window would keep the keyboard from the options page.
  const bench = new Workbench(name, { dock: 'bottom' });

  test('a page with no token has no grade, and one that cannot be read says so', async () => {
    await bench.visit(signedIn().entries);
    await bench.visit({});
    expect(await bench.panel.text('#view')).toContain('No tokens seen');
    expect(await bench.panel.attributes('data-grade')).toEqual([]);
    await bench.page.goto('about:blank');
    await expect.poll(() => bench.panel.text('#view')).toContain('This page cannot be read');
  });

  test('it follows a change of the DevTools theme', async () => {
    const { driver, page, panel } = bench;
    const scheme = () => panel.evaluate(() => getComputedStyle(document.documentElement).colorScheme);
    expect(await scheme()).toBe('light');
    if (name === 'firefox')
      await driver.inBrowserWindow(`Services.prefs.setStringPref('devtools.theme', 'dark')`);
    else
      await (
        await page.openDevTools()
      ).emulateMediaFeatures([{ name: 'prefers-color-scheme', value: 'dark' }]);
    await expect.poll(scheme).toBe('dark');
  });

  test('the slash key goes to the filter, and Escape clears it', async () => {
    await bench.visit(signedIn().entries);
    const { panel } = bench;
    await panel.press('/');
    await expect.poll(() => hasFocus(panel, 'input[type=search]')).toBe(true);
    await panel.type('input[type=search]', 'no such finding');
    await expect.poll(() => panel.attributes('data-rule')).toEqual([]);
    await panel.press('Escape');
    await panel.waitFor('[data-rule]');
  });

  test('withheld access is named, and the options page asks for it', async () => {
    const { driver, page, panel } = bench;
    await setSiteAccess(driver, false);
    await page.goto(bench.sites.add(signedIn().entries));
    await expect.poll(() => panel.text('#view')).toMatch(/No access to this site.*Grant access/s);

    const options = await driver.openOptions();
    onTestFinished(options.close);
    await options.waitFor('[data-action=grant]');
    await options.evaluate(() => document.querySelector<HTMLElement>('[data-action=grant]')!.focus());
    // Chrome asks in a dialog of its own, which no test can answer.
    if (name === 'chrome') await setSiteAccess(driver, true);
    else await options.press('Enter');
    await expect.poll(() => options.attributes('data-action')).not.toContain('grant');
    await page.bringToFront();
    await panel.waitFor('[data-rule=refresh-token-storage]');
  });
});
