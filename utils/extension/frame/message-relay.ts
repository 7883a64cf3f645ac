import type { ReceivedMessage } from '../../collect/posted-messages';
import type { BackgroundPort } from './background-port';

const MAX_WAITING = 100;

/** Passes on the messages that a frame was sent. They wait until the background says whether the frame may be read. */
export class MessageRelay {
  private state: 'waiting' | 'allowed' | 'refused' = 'waiting';
  private readonly waiting: ReceivedMessage[] = [];

  constructor(
    private readonly background: BackgroundPort,
    private readonly connect: () => void,
  ) {}

  add(message: ReceivedMessage): void {
    if (this.state === 'refused') return;
    if (this.waiting.push(message) > MAX_WAITING) this.waiting.shift();
    if (!this.background.isConnected) this.connect();
    else if (this.state === 'allowed') this.allow();
  }

  onConnect(): void {
    this.state = 'waiting';
  }

  allow(): void {
    this.state = 'allowed';
    for (const message of this.waiting.splice(0)) this.background.post({ type: 'posted', ...message });
  }

  refuse(): void {
    this.state = 'refused';
    this.waiting.length = 0;
  }
}
