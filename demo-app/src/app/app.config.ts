import { provideHttpClient, withFetch, withInterceptors } from '@angular/common/http';
import { ApplicationConfig, provideBrowserGlobalErrorListeners } from '@angular/core';
import { provideRouter } from '@angular/router';
import { provideDevtools } from 'ngx-sluice/devtools';
import { routes } from './app.routes';
import { simulateNetwork } from './common/network/simulated-network';
import { authorize } from './common/session/authorize';

export const appConfig: ApplicationConfig = {
  providers: [
    provideBrowserGlobalErrorListeners(),
    provideRouter(routes),
    provideHttpClient(withFetch(), withInterceptors([authorize, simulateNetwork])),
    typeof ngDevMode === 'undefined' || ngDevMode
      ? provideDevtools({ name: 'ngx-sluice demo' })
      : [],
  ],
};
