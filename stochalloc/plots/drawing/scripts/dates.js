// The date of the working day that ends at `tick`.
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
if (tick < 0 || tick > 200000) return "";
const off = new Set(holidays);
const day = new Date(start);
for (let left = Math.max(Math.ceil(tick - 1e-6), 1); ; day.setUTCDate(day.getUTCDate() + 1)) {
  const isWorked = workdays.includes(day.getUTCDay()) && !off.has(day.toISOString().slice(0, 10));
  if (isWorked && --left === 0) break;
}
return `${day.getUTCDate()} ${MONTHS[day.getUTCMonth()]} ${day.getUTCFullYear()}`;
