import { NgZone } from '@angular/core';
import { SluiceError } from 'ngx-sluice';
import { NOT_STORED } from '../error-codes';
import type { Desk } from './remote-types';

/** The collection and the application that an outbox serves. */
export class Host {
  /** Set while other tabs' doings are taken in, which must not be written or announced again. */
  isEchoing = false;
  /** Why the last transaction failed. */
  storageError?: SluiceError;
  readonly #zone: NgZone | null | undefined;
  #isStorageFailing = false;

  constructor(
    readonly desk: Desk,
    readonly subject: string,
  ) {
    this.#zone = desk.handle.injector?.get(NgZone, null);
  }

  /** For timers and listeners, which would keep a zone.js application unstable. */
  outsideZone<T>(work: () => T): T {
    return this.#zone ? this.#zone.runOutsideAngular(work) : work();
  }

  inZone<T>(work: () => T): T {
    return this.#zone ? this.#zone.run(work) : work();
  }

  /** With no `work`, it only sends what can now be sent. */
  step(work: () => void = () => undefined): void {
    this.inZone(() => this.desk.step(work));
  }

  /** A step that takes in what has happened elsewhere. */
  echo(work: () => void): void {
    this.step(() => {
      this.isEchoing = true;
      try {
        work();
      } finally {
        this.isEchoing = false;
      }
    });
  }

  report(error: unknown): void {
    this.inZone(() => this.desk.handle.reportError(error));
  }

  /** Reports the first failure since a change was last stored. */
  storageFailed(cause: unknown): void {
    this.storageError = this.notStored(cause);
    if (!this.#isStorageFailing) this.report(this.storageError);
    this.#isStorageFailing = true;
  }

  storageWorked(): void {
    this.#isStorageFailing = false;
  }

  notStored(cause: unknown): SluiceError {
    return new SluiceError(
      NOT_STORED,
      `${this.subject}:`,
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        `cannot store a change (${cause}). Until it is sent, it lives only in this page.`,
      { cause },
    );
  }
}
