import { controlledRequests, record } from 'ngx-sluice/testing';
import { EMPTY, last, map, of, take } from 'rxjs';
import { endless } from '../spec-support/endless';
import { boom, explode } from '../spec-support/owner';
import { paginate } from './paginate';

function setUp(options = {}) {
  const api = controlledRequests<number, string>();
  const output = record(paginate(api, { isLast: (page) => page === 'last', ...options }));
  return { api, output, open: () => api.open.map((call) => call.input) };
}

describe('paginate', () => {
  it('keeps four pages in its window, and emits in page order', () => {
    const { api, open, output } = setUp();
    expect(open()).toEqual([1, 2, 3, 4]);
    api.calls[1].answer('b');
    expect([open(), output.values]).toEqual([[1, 3, 4], []]);
    api.calls[0].answer('a');
    expect(open()).toEqual([3, 4, 5, 6]);
    expect(output.values).toEqual(['a', 'b']);
  });

  it('takes its first page and its window from the options', () => {
    expect(setUp({ start: 0, concurrency: 2 }).open()).toEqual([0, 1]);
  });

  it('completes with the last page, cancels the overshoot and ignores its errors', () => {
    const { api, open, output } = setUp();
    api.calls[3].fail('404');
    api.calls[1].answer('last');
    api.calls[0].answer('a');
    expect(output).toMatchObject({ values: ['a', 'last'], completed: true, error: undefined });
    expect([open(), api.calls.length]).toEqual([[], 4]);
  });

  it('fails after the pages before a failed one', () => {
    const { api, output } = setUp();
    api.calls[1].fail(boom);
    api.calls[0].answer('a');
    expect(output).toMatchObject({ values: ['a'], error: boom });
  });

  it('fails if fetchPage or isLast throws', () => {
    expect(record(paginate(explode, { isLast: () => true })).error).toBe(boom);
    expect(record(paginate((page) => of(page), { isLast: explode })).error).toBe(boom);
  });

  it('goes on past a page with no value', () => {
    const pages = paginate((page) => (page < 3 ? EMPTY : of(page)), {
      isLast: (page) => page === 4,
      concurrency: 1,
    });
    expect(record(pages).values).toEqual([3, 4]);
  });

  it('is lazy, and starts afresh for each subscriber', () => {
    const fetchPage = jest.fn((page: number) => of(page));
    const pages = paginate(fetchPage, { isLast: (page) => page === 2 });
    expect(fetchPage).not.toHaveBeenCalled();
    expect([...record(pages).values, ...record(pages).values]).toEqual([1, 2, 1, 2]);
  });

  it('reads 50,000 synchronous pages without growing the stack', () => {
    const pages = paginate((page) => of(page), { isLast: (page) => page === 50_000 });
    expect(record(pages.pipe(last())).values).toEqual([50_000]);
  });

  it('stops endless pages, and an endless page, when its consumer leaves', () => {
    const fetchPage = jest.fn((page: number) => of(page));
    const inner = endless();
    record(paginate(fetchPage, { isLast: () => false }).pipe(take(3)));
    record(paginate(() => inner.values$.pipe(map(String)), { isLast: () => false }).pipe(take(3)));
    expect([fetchPage.mock.calls.length, inner.produced]).toEqual([3, 3]);
  });

  it.each([
    ['concurrency', 0],
    ['concurrency', Infinity],
    ['start', -1],
    ['start', Infinity],
    ['isLast', undefined],
  ])('refuses %s: %p at the call', (option, value) => {
    expect(() => paginate(() => EMPTY, { isLast: () => true, [option]: value })).toThrow(
      `SLUICE001: paginate: ${option} is`,
    );
  });
});
