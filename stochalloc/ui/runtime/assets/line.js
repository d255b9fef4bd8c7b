// The line to the server, which may drop, delay or repeat a message. Messages are numbered in both directions.
// The server takes ours in order, and we send again any that it lacks. A gap in its replies is mended with the whole page.

const PATIENCE = 150; // ms for which a drag waits for its answer before it sends a newer value
const DOUBT = 600; // ms without a reply that is due, after which we ask how things stand
const PULSE = 2000; // ms between checks that a server is still there
const SILENCE = 5000; // ms without a reply, after which the results are called stale

class Line {
  constructor(model, onChange) {
    this.model = model;
    this.onChange = onChange;
    this.sent = 0; // the number of our last message
    this.heard = 0; // and of the last that the server has answered
    this.replies = 0; // the number of the last reply that we took
    this.obeyed = 0; // and of the last order
    this.unconfirmed = []; // our messages, until the server has them
    this.lastSent = this.lastNews = 0;
    this.doubt = DOUBT;
    this.busy = false;
    this.waiting = new Map(); // from a control to the function that sends its value
    this.name = Math.random().toString(36).slice(2); // a notebook may show one explorer twice
  }

  send(key, value = "", arg = "", how = "") {
    this.sendWaiting(); // it came first, and must not undo what follows
    this.lastSent = performance.now();
    if (this.isIdle) this.lastNews = this.lastSent;
    const message = { key, value, arg, how, number: ++this.sent };
    this.unconfirmed.push(message);
    this.post(message);
    this.onChange();
    return this.sent;
  }

  post(message) {
    this.askedAt ??= performance.now();
    this.model.send_msg({ ...message, sender: this.name, obeyed: this.obeyed });
  }

  // It has no number, and so gets past a gap. The reply says which of our messages came before it.
  ask() {
    this.lastNews = performance.now();
    this.post({ key: "page.pulse", sent: this.sent, whole: Boolean(this.hasGap) });
  }

  // Of the values that a control passes through while an answer is awaited, only the last is sent.
  sendLatest(control, send) {
    this.waiting.set(control, send);
    this.release();
  }

  release() {
    clearTimeout(this.timer);
    if (!this.waiting.size) return;
    const wait = this.isIdle ? 0 : this.lastSent + PATIENCE - performance.now();
    if (wait > 0) this.timer = setTimeout(() => this.release(), wait);
    else this.sendWaiting();
  }

  sendWaiting() {
    const sends = [...this.waiting.values()];
    this.waiting.clear();
    for (const send of sends) send();
  }

  get isIdle() {
    return this.heard >= this.sent && !this.busy && !this.hasGap;
  }

  // Says whether a reply is to be shown: it is the next, or it is newer and has the whole page.
  takes({ number, whole, heard, received, missed, busy }) {
    this.askedAt = null;
    this.setLost(false);
    if (number <= this.replies) return false;
    this.unconfirmed = this.unconfirmed.filter((message) => message.number > (received[this.name] ?? 0));
    this.unconfirmed.filter((message) => message.number <= missed[this.name]).forEach((message) => this.post(message));
    if (!whole && number > this.replies + 1) {
      const isNew = !this.hasGap;
      this.hasGap = true;
      if (isNew) this.ask();
      this.onChange();
      return false;
    }
    Object.assign(this, { replies: number, hasGap: false, busy, heard: heard[this.name] ?? 0, doubt: DOUBT });
    if (!this.unconfirmed.length) this.lastNews = performance.now();
    this.release();
    return true;
  }

  // The orders of a reply that have not been carried out yet.
  newOrders({ orders }) {
    const fresh = orders.filter(([number]) => number > this.obeyed);
    this.obeyed = fresh.at(-1)?.[0] ?? this.obeyed;
    return fresh.map(([, ...order]) => order);
  }

  // Only a served page pulses while idle. A notebook's kernel may be busy for good reasons, so it is asked ever less often.
  watch(isServed) {
    this.model.document.on_event("connection_lost", () => {
      this.isCut = true;
      this.setLost(true);
    });
    this.model.document.config.setv({ notify_connection_status: false, reconnect_session: false });
    return setInterval(() => {
      const now = performance.now();
      if (this.askedAt && now - this.askedAt > SILENCE) this.setLost(true);
      const wait = this.isIdle || this.isCut ? PULSE : this.doubt;
      if (!this.sent || document.hidden || now - this.lastNews < wait || (this.isIdle && !isServed)) return;
      if (!isServed) this.doubt = Math.min(2 * this.doubt, 4 * SILENCE);
      if (!this.isCut) this.ask();
      else if (isServed) this.comeBack();
    }, DOUBT / 3);
  }

  // The address and the browser hold everything, so a reload brings the visitor's work back.
  async comeBack() {
    this.lastNews = performance.now();
    const script = document.querySelector("script[src*='bokeh']")?.src ?? location.href;
    const reply = await fetch(script, { method: "HEAD", cache: "no-store" }).catch(() => null);
    if (reply?.ok) location.reload();
  }

  setLost(isLost) {
    if (isLost === Boolean(this.isLost)) return;
    this.isLost = isLost;
    this.onChange();
  }
}
