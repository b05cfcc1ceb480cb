import { Collection, followJob } from 'jsonapi-live';
import { expect, it } from 'vitest';
import { resources } from '../../../../test/support/press';
import { pressServer } from '../../../../test/support/press-server';

const rename = (label) => ({ data: { type: 'tags', id: '1', attributes: { label } } });

/** A server with a store, and a way to have the request of a call accepted as a job. */
function setup(options?) {
  const { server, send } = pressServer(options);
  const { baseUrl, fetch } = server;
  const store = new Collection({ baseUrl, fetch, resources, keyCase: 'kebab' });
  async function accepted(call) {
    const exchange = (await server.hold()).accept();
    exchange.release();
    return { job: exchange.job, answer: await call };
  }
  return { server, send, store, accepted };
}

it('applies an accepted write only when its job completes', async () => {
  const { server, send, accepted } = setup();
  const { job, answer } = await accepted(send('PATCH', '/tags/1', rename('x')));
  const look = async () => [
    (await send('GET', job.url)).data.attributes.status,
    server.find('tags', 1).label,
  ];
  expect([answer.status, answer.headers.get('Content-Location')]).toEqual([202, job.url]);
  expect(await look()).toEqual(['running', 'engines']);
  job.complete();
  job.fail();
  expect(await look()).toEqual(['done', 'x']);
});

it('gives a store the id of a create, under any root', async () => {
  const { store, accepted } = setup({ baseUrl: 'https://example.com/api/v1' });
  const tag = store.add('tags', { label: 'x' });
  const { job } = await accepted(tag.save());
  expect([job.url, tag.$.isPending]).toEqual(['https://example.com/api/v1/_jobs/1', true]);
  job.complete();
  expect((await followJob(tag)).id).toBe('3');
});

it('lets a store follow a removal', async () => {
  const { store, accepted } = setup();
  const { data: tag } = await store.fetch('tags', '1');
  (await accepted(tag.remove())).job.complete();
  expect((await followJob(tag)).$.isRemoved).toBe(true);
});

it('applies nothing of a job that fails, and reports its errors', async () => {
  const { server, store, accepted } = setup();
  const { data: tag } = await store.fetch('tags', '1');
  tag.label = 'x';
  const { job } = await accepted(tag.save());
  job.fail({ errors: [{ detail: 'is taken', source: { pointer: '/data/attributes/label' } }] });
  job.complete();
  await expect(followJob(tag)).rejects.toThrow('is taken');
  expect([job.state, server.find('tags', 1).label]).toEqual(['failed', 'engines']);
});

it('checks If-Match when the job completes', async () => {
  const { server, send, accepted } = setup();
  const headers = { 'If-Match': (await send('GET', '/tags/1')).headers.get('ETag') };
  const { job } = await accepted(send('PATCH', '/tags/1', rename('x'), headers));
  server.update('tags', 1, { label: 'theirs' });
  job.complete();
  const { attributes } = (await send('GET', job.url)).data;
  expect(attributes).toMatchObject({ status: 'failed', errors: [{ status: '412' }] });
});

it('starts one job for an Idempotency-Key, until that job fails', async () => {
  const { server, send, accepted } = setup();
  const save = () => send('PATCH', '/tags/1', rename('x'), { 'Idempotency-Key': 'k' });
  const { job } = await accepted(save());
  expect((await accepted(save())).job).toBe(job);
  expect((await save()).status).toBe(202);
  job.fail();
  expect([(await save()).status, server.find('tags', 1).label]).toEqual([200, 'x']);
});

it('accepts neither a read nor a write that was handled', async () => {
  const { server, send } = setup();
  await send('GET', '/tags/1');
  await send('PATCH', '/tags/1', rename('x'));
  expect(() => server.requests[0].accept()).toThrow('is for writes');
  expect(() => server.requests[1].accept()).toThrow('handled already');
});
