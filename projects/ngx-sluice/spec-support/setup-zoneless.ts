import { setupZonelessTestEnv } from 'jest-preset-angular/setup-env/zoneless';
import './seed';

setupZonelessTestEnv();
