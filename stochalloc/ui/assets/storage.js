// The visitor's own projects, in this browser's storage. Each has an entry for the picker, and its text apart.

const ENTRY = "stochalloc entry ";
const TEXT = "stochalloc text ";

function storedEntries() {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(ENTRY));
    return keys.map((key) => JSON.parse(localStorage.getItem(key))).sort((a, b) => b.used - a.used);
  } catch {
    return []; // storage is switched off
  }
}

function storedText(id) {
  return storedEntries().some((entry) => entry.id === id) ? localStorage.getItem(TEXT + id) : null;
}

// Says whether it could. Without a text, only the entry is brought up to date.
function store({ text, ...entry }) {
  try {
    if (text) localStorage.setItem(TEXT + entry.id, text);
    if (storedText(entry.id) || text) localStorage.setItem(ENTRY + entry.id, JSON.stringify({ ...entry, used: Date.now() }));
    return true;
  } catch {
    return false;
  }
}

function forget(id) {
  if (storedText(id) === null) return;
  localStorage.removeItem(ENTRY + id);
  localStorage.removeItem(TEXT + id);
}
