// Makes the README's picture: the real panel in Chrome's DevTools, after a sign-in to the demo.
import { writeFile } from 'node:fs/promises';
import { startDemo } from '../demo/server';
import { callApi, signIn } from '../demo/sign-in';
import { launchWithExtension } from './driver/driver';

const FILE = 'docs/panel.png';

const demo = await startDemo();
try {
  const driver = await launchWithExtension('chrome');
  try {
    const page = await driver.open(demo.url('local-storage'));
    const panel = await driver.openPanel(page, { width: 1100, height: 495 });
    await signIn(page);
    await callApi(page);
    await panel.waitFor('[data-rule=refresh-token-storage]');
    // The panel is drawn by another process, a frame or two after its document changes.
    await panel.evaluate(async () => {
      for (let frame = 0; frame < 10; frame++) await new Promise(requestAnimationFrame);
    });
    await writeFile(FILE, await panel.screenshot());
    console.log(`Wrote ${FILE}`);
  } finally {
    await driver.close();
  }
} finally {
  await demo.close();
}
