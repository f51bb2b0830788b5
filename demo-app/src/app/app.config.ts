import { provideHttpClient, withFetch, withInterceptors } from '@angular/common/http';
import { ApplicationConfig, isDevMode, provideBrowserGlobalErrorListeners } from '@angular/core';
import { provideRouter } from '@angular/router';
import { provideDevtools } from 'ngx-sluice/devtools';
import { routes } from './app.routes';
import { simulateNetwork } from './orders/data/simulated-network';

export const appConfig: ApplicationConfig = {
  providers: [
    provideBrowserGlobalErrorListeners(),
    provideRouter(routes),
    provideHttpClient(withFetch(), withInterceptors([simulateNetwork])),
    isDevMode() ? provideDevtools({ name: 'ngx-sluice demo' }) : [],
  ],
};
