// The line to the server. Messages are numbered, and each reply says which was the last to be heard.

const PATIENCE = 150; // ms for which a drag waits for its answer before it sends a newer value
const PULSE = 2000; // ms between checks that a server is still there
const SILENCE = 5000; // ms without a reply, after which the results are called stale

class Line {
  constructor(model, onChange) {
    this.model = model;
    this.onChange = onChange;
    this.sent = 0; // the number of the last message
    this.heard = 0; // and of the last that the server has heard
    this.lastSent = 0;
    this.busy = false;
    this.waiting = new Map(); // from a control to the function that sends its value
    this.name = Math.random().toString(36).slice(2); // a notebook may show one explorer twice
  }

  send(key, value = "", arg = "", how = "") {
    this.sendWaiting(); // it came first, and must not undo what follows
    if (key !== "page.pulse") this.lastSent = performance.now();
    this.askedAt ??= performance.now();
    this.model.send_msg({ key, value, arg, how, number: ++this.sent, sender: this.name });
    this.onChange();
    return this.sent;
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
    return this.heard >= this.sent && !this.busy;
  }

  replied({ heard, busy }) {
    this.heard = heard[this.name] ?? this.heard;
    this.busy = busy;
    this.askedAt = this.heard < this.sent ? performance.now() : null;
    this.setLost(false);
    this.release();
  }

  // Only a served page pulses. A notebook's kernel may be busy for good reasons, so it is missed only when asked.
  watch(isServed) {
    this.model.document.on_event("connection_lost", () => {
      this.isCut = true;
      this.setLost(true);
    });
    this.model.document.config.setv({ notify_connection_status: false, reconnect_session: false });
    return setInterval(() => {
      const silence = this.askedAt ? performance.now() - this.askedAt : 0;
      if (silence > SILENCE) this.setLost(true);
      if (!isServed || document.hidden) return;
      if (this.isCut) this.comeBack();
      else if (!this.askedAt) this.send("page.pulse");
    }, PULSE);
  }

  // The address and the browser's storage hold everything, so a reload brings the visitor's work back.
  async comeBack() {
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
