import { HttpProblem } from './http-problem.mjs';
import { sampleTicket } from './sample-tickets.mjs';

const sampleCount = 50_000;

/** The tickets and their comments, which all accounts share. */
export class HelpDesk {
  #samples;
  #comments = [];
  /** From the clock, so that after a restart the versions still beat those that browsers have kept. */
  #version = Date.now();

  /** Ticket `n` is at index `n - 1`. They are made at the first use. */
  get #tickets() {
    return (this.#samples ??= Array.from({ length: sampleCount }, (_, index) => ({
      ...sampleTicket(index + 1),
      version: this.#version,
    })));
  }

  /** One page of the tickets that match. Equal ones come newest first. */
  search({ page, size, status, search, assignee, sort, descending }) {
    const words = search.trim().toLowerCase();
    const direction = descending ? -1 : 1;
    const found = this.#tickets
      .filter((ticket) => status === 'all' || ticket.status === status)
      .filter((ticket) => !assignee || ticket.assignee === assignee)
      .filter((ticket) => !words || ticket.title.toLowerCase().includes(words))
      .map((ticket) => ({
        ticket,
        key: sort === 'title' ? ticket.title.toLowerCase() : ticket[sort],
      }))
      .sort((a, b) => direction * compare(a.key, b.key) || b.ticket.id - a.ticket.id);
    const rows = found.slice((page - 1) * size, page * size).map(({ ticket }) => ticket);
    return { rows, total: found.length };
  }

  find(id) {
    const ticket = this.#tickets[id - 1];
    if (!ticket) throw new HttpProblem(404, 'There is no such ticket.');
    return ticket;
  }

  create(title) {
    const id = this.#tickets.length + 1;
    return this.#write({ id, title, status: 'open', assignee: null, votes: 0 });
  }

  edit(id, fields) {
    return this.#write({ ...this.find(id), ...fields });
  }

  vote(id) {
    return this.edit(id, { votes: this.find(id).votes + 1 });
  }

  /** An unknown id refuses them all. */
  assign(ids, assignee) {
    return ids.map((id) => this.find(id)).map(({ id }) => this.edit(id, { assignee }));
  }

  /** Oldest first. */
  commentsOn(id) {
    const ticket = this.find(id);
    return this.#comments.filter(({ ticketId }) => ticketId === ticket.id);
  }

  comment(id, author, text) {
    const comment = { id: this.#comments.length + 1, ticketId: this.find(id).id, author, text };
    this.#comments.push(comment);
    return comment;
  }

  #write(changed) {
    const tickets = this.#tickets;
    return (tickets[changed.id - 1] = { ...changed, version: ++this.#version });
  }
}

function compare(a, b) {
  return a < b ? -1 : Number(a > b);
}
