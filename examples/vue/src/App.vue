<script setup lang="ts">
import { notice } from '../../shared/notice';
import { paths, route } from '../../shared/route';
import ActivityPanel from './ActivityPanel.vue';
import AppHeader from './AppHeader.vue';
import ArticleEditor from './ArticleEditor.vue';
import ArticleList from './ArticleList.vue';
import ArticlePage from './ArticlePage.vue';
import EmptyState from './EmptyState.vue';
import { useShared } from './use-shared';

const current = useShared(route);
const message = useShared(notice);
</script>

<template>
  <div class="app" :data-page="current.page">
    <AppHeader />
    <ArticleList :current-id="current.id" />
    <main>
      <a class="back" :href="paths.list">All articles</a>
      <ArticlePage
        v-if="current.id"
        :id="current.id"
        :key="current.id"
        :is-editing="current.page === 'edit'"
      />
      <ArticleEditor v-else-if="current.page === 'new'" />
      <EmptyState v-else title="No article is open">Choose one, or write a new one.</EmptyState>
    </main>
    <ActivityPanel />
    <div class="notice" role="status">
      <p v-if="message" :data-error="message.isError">{{ message.text }}</p>
    </div>
  </div>
</template>
