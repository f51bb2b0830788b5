import { HttpClient } from '@angular/common/http';
import { TestBed } from '@angular/core/testing';
import { controlledRequests } from 'ngx-sluice/testing';
import { LaneStore } from './lane.store';
import { planRequests } from './request-plan';

describe('LaneStore', () => {
  it.each([
    ['concat', [1, 2, 3, 4, 5, 6, 7, 8]],
    ['merge', [4, 5, 6, 7, 8, 3, 2, 1]],
    ['concatEager', [1, 2, 3, 4, 5, 6, 7, 8]],
  ] as const)('under %s, with the newest request answered first', async (strategy, order) => {
    const get = controlledRequests<string, string>();
    TestBed.configureTestingModule({ providers: [{ provide: HttpClient, useValue: { get } }] });
    const lane = TestBed.runInInjectionContext(
      () => new LaneStore(strategy, 4, planRequests(0, 0)),
    );

    const finished = lane.run();
    while (get.open.length > 0) get.open.at(-1)!.answer('');
    await finished;

    expect(lane.results$.value.map(({ number }) => number)).toEqual(order);
  });
});
