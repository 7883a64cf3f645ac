// What a new top-level document ends, and the policy that it brings.
import type { HttpResponse } from '../model/event';
import { withoutFragment } from '../model/http';
import { findPage, visit } from './history';
import { restrictsScripts } from './policy';
import { forgetUntracked, setBounded, type WatchState } from './state';
import { forgetMemory } from './tracks';

/** Enough for the pages that the back button restores without a request. */
const REMEMBERED_POLICIES = 16;

/** A source may tell of the response and of its document in either order. */
export function noteDocumentResponse(
  state: WatchState,
  url: string,
  { status, headers, redirectTo }: HttpResponse,
): void {
  const policy = headers?.['content-security-policy'];
  // The browser keeps the policy of its cached copy, which a 304 need not repeat.
  if (!headers || redirectTo !== '' || (status === 304 && policy === undefined)) return;
  const address = withoutFragment(url);
  const restricts = restrictsScripts(policy === undefined ? [] : [policy]);
  setBounded(state.policies, address, restricts, REMEMBERED_POLICIES);
  const page = findPage(state.history, url);
  if (page && address === state.documentUrl) page.restrictsScripts.header = restricts;
}

export function noteDocument(state: WatchState, url: string, at: number): void {
  for (const left of state.history.pages) forgetMemory(left, at);
  const page = visit(state.history, url);
  state.documentUrl = withoutFragment(url);
  page.restrictsScripts = { header: state.policies.get(state.documentUrl) };
  page.loadedAt = at;
  page.controls = null;
  page.hasUnreadResponse = false;
  if (page.logout) page.logout.finishedAt ??= at;
  state.held = null;
  state.reads = [];
  forgetUntracked(state);
  state.schedule.doubtGrade(true);
  state.schedule.plan(at, 'quick');
}
