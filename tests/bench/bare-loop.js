// The least that any audit of live pages must do. Arguments: the launch options as JSON, then the URLs.
import puppeteer from 'puppeteer-core';

const [options, ...urls] = process.argv.slice(2);
const browser = await puppeteer.launch(JSON.parse(options));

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
