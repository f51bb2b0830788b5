import { createHash } from 'node:crypto';

/** The made-up order with this number: the same one on every run. */
export function sampleOrder(number) {
  const dice = createHash('sha256').update(String(number)).digest();
  const pick = (choices, die) => choices[dice[die] % choices.length];
  return {
    id: `order-${number}`,
    number,
    customer: `${pick(places, 0)} ${pick(trades, 1)}`,
    product: pick(products, 2),
    quantity: 1 + (dice[3] % 40),
    status: pick(statuses, 4),
  };
}

export const statuses = ['open', 'packed', 'shipped', 'delivered'];

const places = [
  'Alder Creek',
  'Blackwater',
  'Cold Spring',
  'Eastmere',
  'Fen End',
  'Greylock',
  'Heron Bay',
  'Kingfisher',
  'Long Reach',
  'Millrace',
  'Otter Ford',
  'Reedbank',
  'Saltmarsh',
  'Tidewell',
  'Willow Weir',
];
const trades = ['Boatyard', 'Brewery', 'Canals', 'Farms', 'Hydro', 'Marina', 'Nursery', 'Works'];
const products = [
  'Bilge pump',
  'Brass valve',
  'Flow meter',
  'Gate seal',
  'Hand wheel',
  'Level gauge',
  'Mooring ring',
  'Oak beam',
  'Weir plate',
];
