<script setup lang="ts">
import { travel } from '../../shared/actions';
import { describeConnection, online } from '../../shared/connection';
import { paths } from '../../shared/route';
import { persistence, undoHistory } from '../../shared/store';
import { useShared } from './use-shared';

const isOnline = useShared(online);
</script>

<template>
  <header class="top">
    <a class="brand" :href="paths.list">Gazette <small>Vue</small></a>
    <output class="connection" aria-label="Connection" :data-online="isOnline">
      {{ describeConnection(isOnline, persistence.pending.length) }}
    </output>
    <div class="buttons">
      <button type="button" :aria-disabled="!undoHistory.canUndo" @click="travel('undo')">
        Undo
      </button>
      <button type="button" :aria-disabled="!undoHistory.canRedo" @click="travel('redo')">
        Redo
      </button>
      <a class="button primary" :href="paths.new">New article</a>
    </div>
  </header>
</template>
