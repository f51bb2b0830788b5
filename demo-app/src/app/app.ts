import { ChangeDetectionStrategy, Component } from '@angular/core';
import { RouterLink, RouterLinkActive, RouterOutlet } from '@angular/router';

@Component({
  selector: 'demo-app',
  imports: [RouterLink, RouterLinkActive, RouterOutlet],
  changeDetection: ChangeDetectionStrategy.OnPush,
  styleUrl: './app.css',
  template: `
    <button class="skip" type="button" (click)="content.focus()">Skip to the content</button>
    <header>
      <span class="brand"><img src="favicon.svg" alt="" width="26" height="26" />ngx-sluice</span>
      <nav aria-label="Pages">
        @for (page of pages; track page.path) {
          <a
            [routerLink]="page.path"
            routerLinkActive
            [routerLinkActiveOptions]="{ exact: page.path === '/' }"
            ariaCurrentWhenActive="page"
            >{{ page.name }}</a
          >
        }
      </nav>
      <span class="note">All in at once. Out in order.</span>
    </header>
    <main #content tabindex="-1"><router-outlet /></main>
  `,
})
export class App {
  protected readonly pages = [
    { path: '/', name: 'Orders' },
    { path: '/tickets', name: 'Tickets' },
    { path: '/in-order', name: 'In order' },
    { path: '/sharing', name: 'Sharing' },
    { path: '/lifetimes', name: 'Lifetimes' },
  ];
}
