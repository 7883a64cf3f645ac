import { access } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import type { Page } from 'puppeteer-core';
import { maskForeignError } from '../../utils/report/mask/error';
import { causeOf, naming } from '../errors';

type Step = (page: Page, audit: { url: string }) => unknown;

export interface Script {
  signIn: Step;
  signOut?: Step;
}

export function loadScript(path: string): Promise<Script> {
  return naming(path, async () => {
    await access(path);
    const { default: signIn, signOut } = await import(pathToFileURL(path).href);
    if (typeof signIn !== 'function') throw new Error('its default export must be a function that signs in');
    if (signOut !== undefined && typeof signOut !== 'function') throw new Error('signOut must be a function');
    return { signIn: withMaskedError(signIn), signOut: signOut && withMaskedError(signOut) };
  });
}

/** A script's failed assertion can quote anything that the page showed. */
function withMaskedError(step: Step): Step {
  return async (...args) => {
    try {
      return await step(...args);
    } catch (cause) {
      throw new Error(maskForeignError(causeOf(cause)), { cause });
    }
  };
}
