<script setup lang="ts">
import { useQuery } from 'jsonapi-live/vue';
import { toggleTag } from '../../shared/actions';
import { allTags, RARELY } from '../../shared/queries';
import type { Article } from '../../shared/store';
import FailureState from './FailureState.vue';
import LoadingState from './LoadingState.vue';

defineProps<{ article: Article }>();
const { data: tags, error, refetch } = useQuery(allTags, RARELY);
</script>

<template>
  <fieldset class="tags">
    <legend>Tags</legend>
    <FailureState v-if="!tags && error" what="the tags" :error @retry="refetch" />
    <LoadingState v-else-if="!tags" what="the tags" />
    <button
      v-for="tag in tags"
      :key="tag.$.lid"
      type="button"
      :aria-pressed="article.tags.includes(tag)"
      @click="toggleTag(article, tag)"
    >
      {{ tag.name }}
    </button>
  </fieldset>
</template>
