// Reads the answer to a sign-in request: whether it refuses, and which random values it gives.
import { readName } from '../detect/evidence/names';
import { fingerprint } from '../detect/fingerprint';
import type { HttpResponse } from '../model/event';
import { parseUrl } from '../model/site';
import { type Field, fieldsOf, flattenFields } from './fields';
import { randomUrlFields } from './leaks';
import { labelsRequest } from './protocol';
import { isLongRandom } from './server-cookies';
import { conclude, SETTLE_SECONDS } from './sign-in';
import type { SignInAttempt } from './site-history';
import type { Traffic } from './state';

const MAX_GIVEN = 50;
/** No token fits in an answer this short. */
const EMPTY_ANSWER_BYTES = 24;

function isId(name: string): boolean {
  const { role, lookAlike, words } = readName(name);
  return lookAlike !== null || (role === 'none' && /^(?:id|uid|uuid|guid|sub)$/.test(words.at(-1) ?? ''));
}

/** One of them that goes back in a header or a cookie is a credential. */
function noteGiven(attempt: SignInAttempt, fields: Field[]): void {
  const given = fields
    .filter(({ name, value }) => isLongRandom(value) && !isId(name))
    .slice(0, MAX_GIVEN)
    .map(({ value }) => fingerprint(value));
  attempt.given = [...new Set([...given, ...attempt.given])].slice(0, 2 * MAX_GIVEN);
}

export function noteAnswerBody(attempt: SignInAttempt, body: string): void {
  const fields = /^"?[\w.~+/=|-]+"?$/.test(body) ? { '': body.replaceAll('"', '') } : fieldsOf(body);
  noteGiven(attempt, flattenFields(fields));
  if (attempt.answer) attempt.answer.showedBody = true;
}

function fieldsOutsideBody({ page }: Traffic, { headers, redirectTo }: HttpResponse): Field[] {
  const target = parseUrl(redirectTo);
  const inHeaders = Object.entries(headers ?? {})
    .filter(([name]) => !labelsRequest(name))
    .map(([name, value]) => ({ name, value: value.replace(/^[A-Za-z]+ +/, '') }));
  return [...inHeaders, ...(target ? randomUrlFields(page, target) : [])];
}

function withResponse(
  attempt: SignInAttempt,
  { request, at }: Traffic,
  { status, redirectTo, headers, setCookies }: HttpResponse,
): NonNullable<SignInAttempt['answer']> {
  const { answer, requestId, isNavigation } = attempt;
  const isEmpty = status === 204 || Number(headers?.['content-length']) < EMPTY_ANSWER_BYTES;
  return {
    at,
    // An error after a redirect is the next page's.
    isRefused: answer?.isRefused === true || (status >= 400 && (request.id === requestId || status === 401)),
    wasRedirected: answer?.wasRedirected === true || redirectTo !== '',
    // DevTools may have handed the body over first.
    showedBody: isNavigation || isEmpty || (!answer && attempt.given.length > 0),
    showedCookies: answer?.showedCookies !== false && setCookies !== null,
  };
}

/** Takes the response to the sign-in request, and each one along its redirects. */
export function noteAnswer(traffic: Traffic, attempt: SignInAttempt, response: HttpResponse): void {
  const { state, at } = traffic;
  const { redirectTo, body } = response;
  attempt.answer = withResponse(attempt, traffic, response);
  noteGiven(attempt, fieldsOutsideBody(traffic, response));
  if (body !== null && !attempt.isNavigation) noteAnswerBody(attempt, body);
  state.schedule.plan(at, 'quick');
  state.schedule.plan(at + SETTLE_SECONDS, 'quick');
  if (redirectTo !== '' || !attempt.isCertain) return;
  if (attempt.answer.isRefused) conclude(traffic, attempt, attempt.wasSignedIn ? 'none' : 'failed', true);
  // In these protocols the status says it all.
  else if (attempt.method === 'basic' || attempt.method === 'token-request')
    conclude(traffic, attempt, 'seen', true);
}
