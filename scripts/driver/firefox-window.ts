import type { Browser } from 'puppeteer-core';

interface BidiConnection {
  send<Result>(method: string, parameters: object): Promise<{ result: Result }>;
}

type Evaluation =
  { type: 'success'; result: { value?: string } } | { type: 'exception'; exceptionDetails: { text: string } };

/** Runs the body of an async function with the privileges of Firefox's own window. The result is JSON. */
export async function runInWindow(browser: Browser, statements: string): Promise<unknown> {
  const { connection } = browser as unknown as { connection: BidiConnection };
  const tree = await connection.send<{ contexts: { context: string }[] }>('browsingContext.getTree', {
    'moz:scope': 'chrome',
    maxDepth: 0,
  });
  const { result } = await connection.send<Evaluation>('script.evaluate', {
    expression: `(async () => { ${statements} })().then(JSON.stringify)`,
    target: { context: tree.result.contexts[0]?.context },
    awaitPromise: true,
  });
  if (result.type === 'exception') throw new Error(result.exceptionDetails.text);
  return result.result.value === undefined ? undefined : JSON.parse(result.result.value);
}

/**
 * Statements for the window that run others in the process of a `<browser>` element, where `content` is its
 * window. WebDriver BiDi lists neither popups nor panels, so this is the only way in.
 */
export function inProcessOf(element: string, statements: string, patienceMs = 60_000): string {
  const channel = crypto.randomUUID();
  const frameScript = `(async () => { ${statements} })().then(
    (value) => sendAsyncMessage('${channel}', { json: JSON.stringify({ value }) }),
    (error) => sendAsyncMessage('${channel}', { error: String(error) }),
  );`;
  return `
    const { messageManager } = ${element};
    const { json, error } = await new Promise((resolve) => {
      messageManager.addMessageListener('${channel}', ({ data }) => resolve(data));
      messageManager.loadFrameScript(${JSON.stringify(`data:text/javascript;charset=utf-8,${encodeURIComponent(frameScript)}`)}, false);
      setTimeout(resolve, ${patienceMs}, { error: 'The document did not answer.' });
    });
    if (error) throw new Error(error);
    return JSON.parse(json).value;`;
}

/** Evaluates as the document itself, but clear of its Content Security Policy. */
export function asDocument(expression: string): string {
  return `
    const sandbox = Cu.Sandbox(content, { sandboxPrototype: content, wantXrays: false });
    return Cu.waiveXrays(await Cu.evalInSandbox(${JSON.stringify(expression)}, sandbox));`;
}

export function pressKey(key: string): string {
  return `
    const keyboard = Cc['@mozilla.org/text-input-processor;1'].createInstance(Ci.nsITextInputProcessor);
    keyboard.beginInputTransactionForTests(content);
    const event = new content.KeyboardEvent('', { key: '${key}', code: '${key === '/' ? 'Slash' : key}' });
    keyboard.keydown(event);
    keyboard.keyup(event);`;
}

/** Gives a PNG of an element's document, in base64. */
export function capture(element: string): string {
  return `
    const bitmap = await ${element}.browsingContext.currentWindowGlobal.drawSnapshot(null, 1, 'white');
    const canvas = new OffscreenCanvas(bitmap.width, bitmap.height);
    canvas.getContext('2d').drawImage(bitmap, 0, 0);
    return (await (await canvas.convertToBlob()).bytes()).toBase64();`;
}
