import type { ApplicationConfig } from '@angular/core';
import { provideDevtools } from './index';

export const config: ApplicationConfig = {
  providers: [provideDevtools(), provideDevtools({ name: 'Shop', maxAge: 10 })],
};

// @ts-expect-error Sanitised states could not be jumped to, so there is no such option.
provideDevtools({ stateSanitizer: (state: object) => state });
