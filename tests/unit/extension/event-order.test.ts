import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { EventOrder } from '../../../utils/extension/tab/event-order';

const [APP, PROVIDER] = ['https://app.example.com/', 'https://id.example.com/logout'];

let order: EventOrder;
let handled: string[];
const noting = (name: string) => () => void handled.push(name);

beforeEach(() => {
  vi.useFakeTimers();
  order = new EventOrder();
  handled = [];
});
afterEach(() => void vi.useRealTimers());

it('does not hold a document whose response has been told of', () => {
  order.onDocumentResponse(APP);
  order.onDocument(`${APP}#notes`, 10, noting('app'));
  expect(handled).toEqual(['app']);
  order.onDocument(APP, 20, noting('reload'));
  expect(handled).toEqual(['app']);
});

it('puts a late batch of requests between the documents that made them', () => {
  order.onDocument(PROVIDER, 20, noting('provider'));
  order.onMessage(noting('read at the provider'));
  order.onDocument(APP, 40, noting('app'));
  order.onTraffic(10, noting('end session'));
  order.onDocumentResponse(PROVIDER);
  order.onTraffic(30, noting('confirm'));
  order.onDocumentResponse(APP);
  expect(handled).toEqual(['end session', 'provider', 'read at the provider', 'confirm', 'app']);
  expect(order.isWaiting).toBe(false);
});

it('lets a document with no response through at its first request, or after a wait', () => {
  order.onDocument(APP, 10, noting('restored'));
  order.onTraffic(11, noting('call'));
  order.onDocument(APP, 20, noting('silent'));
  expect(handled).toEqual(['restored', 'call']);
  vi.runAllTimers();
  expect(handled).toEqual(['restored', 'call', 'silent']);
});
