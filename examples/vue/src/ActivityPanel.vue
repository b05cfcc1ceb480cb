<script setup lang="ts">
import { activity } from '../../shared/activity';
import { explain, nameOf } from '../../shared/format';
import { persistence } from '../../shared/store';
import { useShared } from './use-shared';

const lines = useShared(activity);
</script>

<template>
  <aside class="activity" aria-label="Activity">
    <section v-if="persistence.pending.length" aria-label="Outbox">
      <h2>Outbox</h2>
      <ol>
        <li
          v-for="{ key, kind, record, status, error, retry, discard } in persistence.pending"
          :key="key"
          :data-tone="status === 'refused' ? 'failed' : 'waiting'"
        >
          <b>{{ kind }}</b> <span>{{ nameOf(record) }}</span>
          <small>{{ status === 'refused' ? explain(error) : status }}</small>
          <div v-if="status === 'refused'" class="buttons">
            <button type="button" @click="retry()">Retry</button>
            <button type="button" @click="discard()">Discard</button>
          </div>
        </li>
      </ol>
    </section>
    <h2>Activity</h2>
    <ol>
      <li v-for="{ key, label, text, detail, tone } in lines" :key="key" :data-tone="tone">
        <b>{{ label }}</b> <code>{{ text }}</code> <small>{{ detail }}</small>
      </li>
    </ol>
  </aside>
</template>
