<script setup lang="ts">
import { useQuery } from 'jsonapi-live/vue';
import { computed } from 'vue';
import { isNotFound } from '../../shared/format';
import { LIVE } from '../../shared/queries';
import { store } from '../../shared/store';
import ArticleEditor from './ArticleEditor.vue';
import ArticleView from './ArticleView.vue';
import EmptyState from './EmptyState.vue';
import FailureState from './FailureState.vue';
import LoadingState from './LoadingState.vue';

const { id } = defineProps<{ id: string; isEditing: boolean }>();

// What the store has from the list, or from disk, shows at once. The query refreshes it.
const article = computed(() => store.find('articles', id));
const { data, error, refetch } = useQuery(
  () => (article.value?.$.isNew ? null : store.query('articles').byId(id)),
  LIVE,
);
</script>

<template>
  <ArticleEditor v-if="article && isEditing" :article />
  <EmptyState v-else-if="data === null || isNotFound(error)" title="No such article">
    It may have been deleted.
  </EmptyState>
  <ArticleView v-else-if="article" :article />
  <FailureState v-else-if="error" what="the article" :error @retry="refetch" />
  <LoadingState v-else what="the article" />
</template>
