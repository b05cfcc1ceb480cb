<script setup lang="ts">
import { useQuery } from 'jsonapi-live/vue';
import { onWatcherCleanup, ref, watch } from 'vue';
import { summarize } from '../../shared/format';
import { LIVE, SEARCH_DELAY, SORTS, type Sort, searchArticles } from '../../shared/queries';
import { paths } from '../../shared/route';
import EmptyState from './EmptyState.vue';
import FailureState from './FailureState.vue';
import LoadingState from './LoadingState.vue';

defineProps<{ currentId?: string }>();

const typed = ref('');
const search = ref('');
const sort = ref<Sort>('-publishedOn');
watch(typed, (text) => {
  const timer = setTimeout(() => {
    search.value = text;
  }, SEARCH_DELAY);
  onWatcherCleanup(() => clearTimeout(timer));
});

const { data, error, total, isFetching, hasNext, loadMore, refetch } = useQuery(
  () => searchArticles(search.value, sort.value),
  { ...LIVE, keepPrevious: true },
);
</script>

<template>
  <nav class="list" aria-label="Articles">
    <div class="filters">
      <input v-model="typed" type="search" aria-label="Search titles" placeholder="Search titles" />
      <select v-model="sort" aria-label="Sort by">
        <option v-for="(label, value) in SORTS" :key="value" :value>{{ label }}</option>
      </select>
    </div>
    <FailureState v-if="error" what="the articles" :error @retry="refetch" />
    <LoadingState v-else-if="!data" what="the articles" />
    <EmptyState v-else-if="!data.length" title="No articles found">Try another search.</EmptyState>
    <ul :aria-busy="isFetching">
      <li v-for="article in data" :key="article.$.lid">
        <a :href="paths.read(article.id)" :aria-current="article.id === currentId && 'page'">
          <strong>{{ article.title }}</strong>
          <small>{{ summarize(article) }}</small>
        </a>
      </li>
    </ul>
    <footer>
      <span aria-live="polite">{{ total ? `${data?.length} of ${total}` : '' }}</span>
      <button v-if="hasNext" type="button" @click="loadMore">Load more</button>
    </footer>
  </nav>
</template>
