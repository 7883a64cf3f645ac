const CHUNK_LENGTH = 16 * 1024;

/** Joins many short texts. `+=` alone keeps each as an object, and collecting garbage among those stalls the page. */
export class TextBuilder {
  private chunks = '';
  private chunk = '';

  get length(): number {
    return this.chunks.length + this.chunk.length;
  }

  get text(): string {
    return this.chunks + this.chunk;
  }

  add(text: string): void {
    this.chunk += text;
    if (this.chunk.length < CHUNK_LENGTH) return;
    // Matching makes the engine copy the pieces into one.
    /^/.test(this.chunk);
    this.chunks += this.chunk;
    this.chunk = '';
  }
}
