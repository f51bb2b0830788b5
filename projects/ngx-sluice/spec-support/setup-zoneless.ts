import { setupZonelessTestEnv } from 'jest-preset-angular/setup-env/zoneless';
import './finalizers';
import './seed';

setupZonelessTestEnv();
