// The least that any audit of live pages must do. Arguments: the browser, its executable, then the URLs.
import puppeteer from 'puppeteer-core';

const [name, executablePath, ...urls] = process.argv.slice(2);
const args = name === 'chrome' && process.getuid?.() === 0 ? ['--no-sandbox'] : [];
const browser = await puppeteer.launch({ browser: name, executablePath, args });

async function takeTurns() {
  for (let url; (url = urls.shift());) {
    const context = await browser.createBrowserContext();
    const page = await context.newPage();
    await page.goto(url, { waitUntil: 'networkidle0', timeout: 0 });
    await context.cookies();
    await page.evaluate('JSON.stringify(localStorage)');
    await context.close();
  }
}

await Promise.all(Array.from({ length: 4 }, takeTurns));
await browser.close();
