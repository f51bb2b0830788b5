export { provideDevtools, type DevtoolsOptions } from './provide-devtools';
