/** Runs one job at a time in a web worker. A new request replaces the one that is under way. */
import type { Review } from "../review.js";
import { answer, type Input, type Job, type Output, type Progress, type Reply, type Request } from "./jobs.js";

/** A job that is replaced is killed only if it has run for this long, since a new worker takes about as long to start. */
const GRACE_MS = 300;

/** The page's one script serves its workers too. */
const script = globalThis.document?.currentScript?.textContent;
const scriptUrl = script && URL.createObjectURL(new Blob([script], { type: "text/javascript" }));

export class JobRunner {
  private worker?: Worker;
  private count = 0;
  private waiting?: { request: Request; since: number; settle: (reply?: Reply) => void; onProgress?: Progress };
  /** Some viewers allow scripts but no workers. The work then holds up the page, but is done. */
  private inPage = false;

  get idle(): boolean {
    return this.waiting === undefined;
  }

  constructor(private readonly graceMs = GRACE_MS) {}

  /** Resolves to nothing if it is replaced, and rejects with the job's message if that fails. */
  async run<J extends Job>(
    { name, source, options }: Review,
    job: J,
    input: Input<J>,
    onProgress?: Progress,
  ): Promise<Output<J> | undefined> {
    this.cancel();
    const request = { id: ++this.count, job, input, name, source, options };
    const reply = await new Promise<Reply | undefined>((settle) => {
      this.waiting = { request, since: performance.now(), settle, onProgress };
      this.send(request);
    });
    if (reply?.error !== undefined) throw new Error(reply.error);
    return reply?.output as Output<J> | undefined;
  }

  cancel(): void {
    if (this.waiting && performance.now() - this.waiting.since >= this.graceMs) {
      this.worker?.terminate();
      this.worker = undefined;
    }
    this.waiting?.settle();
    this.waiting = undefined;
  }

  private receive(reply: Reply): void {
    if (reply.id !== this.waiting?.request.id) return;
    if (reply.count !== undefined) this.waiting.onProgress?.(reply.count);
    else {
      this.waiting.settle(reply);
      this.waiting = undefined;
    }
  }

  private giveUpWorkers(): void {
    this.inPage = true;
    if (this.waiting) this.send(this.waiting.request);
  }

  private send(request: Request): void {
    if (this.inPage) {
      setTimeout(() => answer(request, (reply) => this.receive(reply)));
      return;
    }
    try {
      this.worker ??= new Worker(scriptUrl as string);
      this.worker.onmessage = ({ data }) => this.receive(data);
      this.worker.onerror = () => this.giveUpWorkers();
      this.worker.postMessage(request);
    } catch {
      this.giveUpWorkers();
    }
  }
}
