/** The made-up ticket with this id: the same one on every run. */
export function sampleTicket(id) {
  const pick = (choices, salt) => choices[scramble(id * 8 + salt) % choices.length];
  return {
    id,
    title: `${pick(parts, 0)} ${pick(troubles, 1)} at ${pick(places, 2)}`,
    status: pick(['open', 'open', 'closed'], 3),
    assignee: pick([null, null, 'upper', 'lower'], 4),
    votes: scramble(id * 8 + 5) % 30,
  };
}

/** A cheap hash, since each server makes 50,000 tickets. */
function scramble(number) {
  const mixed = Math.imul(number ^ (number >>> 16), 0x45d9f3b);
  const again = Math.imul(mixed ^ (mixed >>> 16), 0x45d9f3b);
  return (again ^ (again >>> 16)) >>> 0;
}

const parts = ['Bilge pump', 'Brass valve', 'Flow meter', 'Gate seal', 'Hand wheel', 'Level gauge'];
const troubles = ['leaks', 'is stuck', 'rattles', 'is missing', 'has rusted', 'needs a check'];
const places = ['Alder Creek', 'Eastmere', 'Fen End', 'Heron Bay', 'Otter Ford', 'Saltmarsh'];
