import { expectTypeOf } from 'expect-type';
import { httpBackoff, RequestCache, RequestState } from 'ngx-sluice/requests';
import { Observable, of, RetryConfig } from 'rxjs';

const names = new RequestCache((id: number) => of(`name ${id}`));
expectTypeOf(names).toEqualTypeOf<RequestCache<number, string>>();
expectTypeOf(names.get(1)).toEqualTypeOf<Observable<string>>();
expectTypeOf(names.watch(1)).toEqualTypeOf<Observable<RequestState<string>>>();
names.invalidate((id) => expectTypeOf(id).toEqualTypeOf<number>());

const pages = new RequestCache(async (query: { page: number }, { abortSignal }) => {
  expectTypeOf(abortSignal).toEqualTypeOf<AbortSignal>();
  return [query.page];
});
expectTypeOf(pages.get({ page: 1 })).toEqualTypeOf<Observable<number[]>>();

// @ts-expect-error: the key is a number
names.get('1');
// @ts-expect-error: the value is a string
names.set(1, 1);
// @ts-expect-error: size is read-only
names.size = 0;

expectTypeOf(httpBackoff({ count: 1 })).toEqualTypeOf<RetryConfig>();
