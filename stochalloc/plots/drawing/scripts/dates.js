// The date of the working day that ends at `tick`.
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
if (tick < 0 || tick > 200000) return "";
const lengths = new Map(special);
const day = new Date(start);
for (let left = Math.max(tick - 1e-3, 1e-6); ; day.setUTCDate(day.getUTCDate() + 1)) {
  left -= lengths.get(day.toISOString().slice(0, 10)) ?? week[(day.getUTCDay() + 6) % 7];
  if (left <= 0) break;
}
return `${day.getUTCDate()} ${MONTHS[day.getUTCMonth()]} ${day.getUTCFullYear()}`;
