import { AsyncPipe } from '@angular/common';
import {
  ChangeDetectionStrategy,
  Component,
  inject,
  Injectable,
  ViewContainerRef,
} from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { controlledRequests, openSubscriptions } from 'ngx-sluice/testing';
import { map, NEVER, timer } from 'rxjs';
import { survivors } from '../../spec-support/garbage';
import { addTo } from '../collector/add-to';
import { injectCollector } from '../collector/inject-collector';
import { Store } from './store';

let api = controlledRequests<number, string>();

@Injectable()
class Pages extends Store<{ text: string }> {
  readonly text$ = this.select('text');
  readonly load = this.effect((page: number) => api(page), {
    reduce: ({ text }, page) => ({ text: text + page }),
  });

  constructor() {
    super({ text: '' });
  }
}

@Injectable({ providedIn: 'root' })
class Session extends Store<{ user: string }> {
  constructor() {
    super({ user: 'guest' });
  }
}

@Component({
  imports: [AsyncPipe],
  providers: [Pages],
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `{{ pages.text$ | async }}|{{ pages.text$.signal() }}|{{
      pages.load.status().pending
    }}|{{ user$.signal() }}`,
})
class Reader {
  readonly pages = inject(Pages);
  readonly session = inject(Session);
  readonly user$ = this.session.select('user');
  readonly collector = injectCollector();

  constructor() {
    this.user$.pipe(addTo(this.collector)).subscribe(() => this);
    this.session.connect(NEVER, (state) => this && state);
  }
}

function mount() {
  api = controlledRequests();
  const fixture = TestBed.createComponent(Reader);
  fixture.autoDetectChanges();
  return { fixture, reader: fixture.componentInstance };
}

describe('in a component', () => {
  it('renders through the async pipe and signals, with no manual change detection', async () => {
    const { fixture, reader } = mount();
    reader.pages.load(1);
    reader.pages.load(2);
    api.calls[1].answer('b');
    api.calls[0].answer('a');
    reader.session.setState({ user: 'admin' });
    await fixture.whenStable();
    expect(fixture.nativeElement.textContent).toBe('ab|ab|0|admin');
  });

  it('ends its own store, and what it attached to a root store', () => {
    const { fixture, reader } = mount();
    reader.pages.load(1);
    expect(openSubscriptions(reader.session)).toBe(2);
    fixture.destroy();
    expect([reader.pages.destroyed, reader.collector.closed]).toEqual([true, true]);
    expect([reader.session.destroyed, openSubscriptions(reader.session)]).toEqual([false, 0]);
    expect(api.calls[0].status).toBe('cancelled');
  });

  it('takes a write from a template', async () => {
    @Component({ template: `{{ visit() }}{{ session.state().user }}` })
    class Visitor {
      readonly session = inject(Session);
      visit = () => this.session.patchState({ user: 'visitor' });
    }
    expect(TestBed.inject(Session).state().user).toBe('guest');
    const fixture = TestBed.createComponent(Visitor);
    fixture.autoDetectChanges();
    await fixture.whenStable();
    expect(fixture.nativeElement.textContent).toBe('visitor');
  });

  it('is stable only when queued calls have been applied', async () => {
    const { fixture, reader } = mount();
    const load = reader.pages.effect((text: string) => timer(1).pipe(map(() => text)), {
      strategy: 'concat',
      reduce: (state, text) => ({ text: state.text + text }),
    });
    ['a', 'b', 'c'].forEach((text) => load(text));
    await fixture.whenStable();
    expect(reader.pages.snapshot.text).toBe('abc');
  });

  it('is freed with its store and signals, while the root store lives on', async () => {
    const host = TestBed.createComponent(Component({ template: '' })(class {}));
    const outlet = host.componentRef.injector.get(ViewContainerRef);
    const refs = (() => {
      const ref = outlet.createComponent(Reader);
      const { pages, user$, collector } = ref.instance;
      pages.load(1);
      TestBed.tick();
      ref.destroy();
      api = controlledRequests();
      const targets = { reader: ref.instance, pages, user$, signal: user$.signal, collector };
      return Object.fromEntries(Object.entries(targets).map(([k, v]) => [k, new WeakRef(v)]));
    })();
    expect(await survivors(refs)).toEqual([]);
    expect(TestBed.inject(Session).destroyed).toBe(false);
  });
});
