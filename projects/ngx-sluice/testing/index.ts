export { controlledRequests } from './controlled-requests';
export type { ControlledCall, ControlledRequests } from './controlled-requests';
export { effectCalls, provideMockStore } from './mock-store';
export { openSubscriptions } from './open-subscriptions';
export { provideSluiceTesting } from './provide-sluice-testing';
export { record } from './record';
export type { Recording } from './record';
