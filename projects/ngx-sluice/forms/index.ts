export { type Draft, draftOf } from './draft-of';
export { modelOf } from './model-of';
