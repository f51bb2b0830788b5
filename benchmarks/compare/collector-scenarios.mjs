import { Subject } from 'rxjs';

/** `run(create, owner)` returns whether the collector was `right`, and what was `seen`. */
export const collectorScenarios = [
  {
    title: 'Addition before destroy',
    run(create, owner) {
      const source = new Subject();
      create()(source);
      const started = source.observed;
      owner.destroy();
      return started ? ended(source) : { right: false, seen: 'The source was never subscribed' };
    },
  },
  {
    title: 'Addition after destroy',
    run(create, owner) {
      const source = new Subject();
      const hold = create();
      owner.destroy();
      hold(source);
      return ended(source);
    },
  },
];

function ended(source) {
  return { right: !source.observed, seen: 'The source stays subscribed' };
}
