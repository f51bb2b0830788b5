export { checkOption } from './check-option';
export { concatMapEager, type ConcatMapEagerOptions } from './concat-map-eager';
export { paginate, type PaginateOptions } from './paginate';
export { shareWith, type Reset, type ShareOptions } from './share-with';
export { SluiceError } from './sluice-error';
