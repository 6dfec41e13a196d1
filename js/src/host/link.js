/** @import { Message } from "../payloads.js" */

/** Milliseconds without a reply before the kernel counts as busy. */
export const PATIENCE = 1200;
/**
 * A round trip costs the page some frames. So the next preview waits until the handle has rested
 * for PAUSE milliseconds or, if it keeps moving, for LONGEST_PAUSE.
 */
export const [PAUSE, LONGEST_PAUSE] = [100, 700];

/**
 * One view's line to the kernel. An edit is sent at once and never dropped. A preview only keeps
 * Python in step with a drag: it waits for a free line, and a newer one replaces it.
 */
export class Link {
  /**
   * @param {(content: object) => void} transmit
   * @param {() => void} onChange Called when `busy` changes.
   */
  constructor(transmit, onChange) {
    this.view = Math.random().toString(36).slice(2);
    this.transmit = transmit;
    this.onChange = onChange;
    this.sent = 0;
    this.acknowledged = 0;
    this.lastEdit = 0;
    this.busy = false;
    /** @type {Message | null} */
    this.waiting = null;
    /** @type {ReturnType<typeof setTimeout> | undefined} */
    this.timer = undefined;
    /** @type {ReturnType<typeof setTimeout> | undefined} */
    this.pause = undefined;
    this.answeredAt = 0;
  }

  /** Whether the kernel has answered all that this view has sent. */
  get idle() {
    return this.acknowledged >= this.sent;
  }

  /** Whether it has answered all but a preview. */
  get settled() {
    return this.acknowledged >= this.lastEdit;
  }

  /** @param {Message} message */
  send(message) {
    if (message.action === "preview" && (!this.idle || this.pause)) {
      this.waiting = message;
      if (this.pause && Date.now() - this.answeredAt < LONGEST_PAUSE - PAUSE) this.rest();
      return;
    }
    this.waiting = null;
    if (this.idle) this.watch();
    this.sent += 1;
    if (message.action !== "preview") this.lastEdit = this.sent;
    this.transmit({ ...message, view: this.view, seq: this.sent, heard: this.acknowledged });
  }

  /** @param {Record<string, number>} acks The last message handled from each view. */
  acknowledge(acks) {
    const seq = acks[this.view] ?? 0;
    if (seq <= this.acknowledged) return;
    this.acknowledged = seq;
    this.setBusy(false);
    clearTimeout(this.timer);
    if (!this.idle) this.watch();
    this.answeredAt = Date.now();
    this.rest();
  }

  rest() {
    clearTimeout(this.pause);
    this.pause = setTimeout(() => {
      this.pause = undefined;
      if (this.waiting) this.send(this.waiting);
    }, PAUSE);
  }

  /**
   * Ask again, for when a message may have been lost with the connection.
   * @param {Record<string, number>} panels
   */
  probe(panels) {
    const waiting = this.waiting;
    this.send({ action: "show", panels });
    this.waiting = waiting;
  }

  close() {
    clearTimeout(this.pause);
    clearTimeout(this.timer);
  }

  watch() {
    this.timer = setTimeout(() => this.setBusy(true), PATIENCE);
  }

  /** @param {boolean} busy */
  setBusy(busy) {
    if (busy === this.busy) return;
    this.busy = busy;
    this.onChange();
  }
}
