// The visitor's own projects, in this browser's storage. Each has an entry for the picker, and its text apart.
// An entry's `used` changes whenever it is written, which is how a tab sees that another has changed it.

const ENTRY = "stochalloc entry ";
const TEXT = "stochalloc text ";
const VISIT = "stochalloc visit";

// Storage may be switched off, or full.
function attempt(action, otherwise) {
  try {
    return action();
  } catch {
    return otherwise;
  }
}

const entryOf = (id) => attempt(() => JSON.parse(localStorage.getItem(ENTRY + id)), null);

class ProjectStore {
  constructor() {
    this.held = new Map(); // from the key that the server uses to the project as this tab last read or wrote it
  }

  // The latest first.
  entries() {
    const keys = attempt(() => Object.keys(localStorage), []).filter((key) => key.startsWith(ENTRY));
    return keys.map((key) => entryOf(key.slice(ENTRY.length))).filter((entry) => entry?.id).sort((a, b) => b.used - a.used);
  }

  read(id) {
    const entry = entryOf(id);
    if (!entry) return null;
    const text = localStorage.getItem(TEXT + id);
    this.held.set(id, { id, used: entry.used, text });
    return { entry, text };
  }

  // Returns the id that it is under, or nothing if there was no room. Another tab's version is never overwritten.
  write({ key, entry, text }) {
    const held = this.held.get(key) ?? { id: key };
    const stored = entryOf(held.id);
    const id = stored && stored.used !== held.used ? crypto.getRandomValues(new Uint32Array(1))[0].toString(16) : held.id;
    const made = id === held.id && stored ? (stored.made ?? stored.used) : Date.now();
    const used = Math.max(Date.now(), (stored?.used ?? 0) + 1);
    text ??= held.text;
    this.held.set(key, { ...held, text });
    const before = attempt(() => localStorage.getItem(TEXT + id), null);
    try {
      if (text !== before) localStorage.setItem(TEXT + id, text);
      localStorage.setItem(ENTRY + id, JSON.stringify({ ...entry, id, made, used }));
    } catch {
      attempt(() => (before === null ? localStorage.removeItem(TEXT + id) : localStorage.setItem(TEXT + id, before)));
      return "";
    }
    this.held.set(key, { id, used, text });
    return id;
  }

  forget(key) {
    const held = this.held.get(key);
    if (!held || entryOf(held.id)?.used !== held.used) return;
    attempt(() => [ENTRY, TEXT].forEach((part) => localStorage.removeItem(part + held.id)));
  }

  // What the server needs in order to open this address.
  greeting() {
    const fields = new URLSearchParams(location.search);
    const entries = this.entries();
    const wanted = fields.get("example") === "own" && !fields.has("stored") && (fields.get("project") ?? entries[0]?.id);
    const visit = attempt(() => JSON.parse(sessionStorage.getItem(VISIT)), null);
    return {
      projects: entries.toSorted((a, b) => (a.made ?? a.used) - (b.made ?? b.used)).map(({ id, name }) => ({ id, name })),
      found: wanted ? this.read(wanted) : null,
      visit: visit?.address === location.search ? visit.parts : null,
    };
  }

  // What a reload of this address should bring back.
  keepVisit(parts) {
    const visit = JSON.stringify({ address: location.search, parts });
    attempt(() => sessionStorage.removeItem(VISIT));
    attempt(() => sessionStorage.setItem(VISIT, visit));
  }
}
