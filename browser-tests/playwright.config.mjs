import { defineConfig } from '@playwright/test';
import { playwrightSettings } from '../scripts/lib/playwright-settings.mjs';

export default defineConfig(playwrightSettings('browser'));
