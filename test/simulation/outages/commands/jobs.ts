import type { UntypedRecord } from 'jsonapi-live';
import { isWrite, originOf } from '../backend';
import { type Browser, recordsOf, type Tab } from '../browser';
import { POLL } from '../timers';
import type { Commands } from './command';

/** The records that wait for a job. */
export function pendingIn(tab: Tab): UntypedRecord[] {
  return [...new Set([...tab.known, ...recordsOf(tab)])].filter(({ $ }) => $.isPending);
}

export function follow(browser: Browser, tab: Tab, record: UntypedRecord): void {
  browser.note(`${tab.name}: follows the job of ${originOf(record)}`);
  browser.start(tab, tab.release.followJob(record, { interval: POLL }));
}

export function endJob(browser: Browser, job: Browser['backend']['jobs'][0]): void {
  const number = browser.server.requests.indexOf(job.exchange);
  browser.note(`the job of #${number} ${job.willFail ? 'fails' : 'is carried out'}`);
  browser.backend.endJob(job);
}

export const JOBS: Commands = {
  accept: {
    weight: 10,
    needs: 'jobs',
    run(browser, _, choose) {
      const { server, backend } = browser;
      // The Atomic Operations extension has no 202.
      const exchange = choose.of(
        server.pending.filter(
          (each) => isWrite(each) && !each.isHandled && !each.path.endsWith('/operations'),
        ),
      );
      if (!exchange) return;
      backend.accept(exchange, choose.oneIn(2));
      const isAnswered = !choose.oneIn(5);
      const number = server.requests.indexOf(exchange);
      browser.note(`accept ${isAnswered ? 'and answer ' : ''}#${number}: ${exchange.status}`);
      if (isAnswered) exchange.release();
    },
  },
  endJob: {
    weight: 4,
    needs: 'jobs',
    run(browser, _, choose) {
      const job = choose.of(browser.backend.jobs);
      if (!job) return;
      endJob(browser, job);
      browser.timers.poll();
    },
  },
  follow: {
    weight: 4,
    needs: 'jobs',
    run(browser, tab, choose) {
      const record = choose.of(pendingIn(tab));
      if (record) follow(browser, tab, record);
    },
  },
};
