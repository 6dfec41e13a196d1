/** @import { Message } from "./types.js" */

/** Milliseconds without a reply before the kernel counts as busy. */
export const PATIENCE = 1200;
/** With two, the kernel works on one preview while the other's answer is on its way back. */
export const IN_FLIGHT = 2;

/**
 * One view's line to the kernel. An edit is sent at once and never dropped. A preview waits for a
 * place in flight, and a newer one replaces it, so a slow kernel builds no queue.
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
    this.busy = false;
    /** @type {Message | null} */
    this.waiting = null;
    /** @type {ReturnType<typeof setTimeout> | undefined} */
    this.timer = undefined;
  }

  /** Whether the kernel has answered all that this view has sent. */
  get idle() {
    return this.acknowledged >= this.sent;
  }

  /** @param {Message} message */
  send(message) {
    if (message.action === "preview" && this.sent - this.acknowledged >= IN_FLIGHT) {
      this.waiting = message;
      return;
    }
    this.waiting = null;
    if (this.idle) this.watch();
    this.sent += 1;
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
    if (this.waiting) this.send(this.waiting);
  }

  /** Ask again, for when a message may have been lost with the connection. */
  probe() {
    const waiting = this.waiting;
    this.send({ action: "hello" });
    this.waiting = waiting;
  }

  close() {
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
